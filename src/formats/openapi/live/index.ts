import { getOrCreate, once } from '../../../basics/once'
import type { Exchange } from '../../../engine/exchange'
import type { HttpReply } from '../../../engine/reply'
import type { Session } from '../../../engine/session'
import type { Catalog, CollectionSource } from '../../../engine/store'
import type { Api, Operation } from '../api'
import { Conformance } from '../validation/conformance'
import { missingCredentials } from '../validation/security'
import type { Endpoint } from '../paths'
import { LiveCollection, writeOnlyNames } from './collections'
import { Items } from './items'
import { Shapes } from './shapes'
import { Store } from './store'
import { OperationCall } from './operation-call'
import { Writer } from './writer'

/** A document as a working back end. */
export class Backend {
  readonly #conformance: Conformance
  readonly #warnedOf = new Set<Operation>()
  readonly #shapes = once(() => new Shapes(this.api))

  constructor(private readonly api: Api) {
    this.#conformance = new Conformance(api)
  }

  /** Each goes by the last segment of its path. Of two with one name, it is the one with the shorter path. */
  readonly catalog: Catalog = once(() => {
    const places = [...this.#shapes().topCollections()].sort((a, b) => a.path.length - b.path.length)
    const sources = new Map<string, CollectionSource>()
    for (const place of places)
      getOrCreate(sources, place.path.at(-1)!, () => ({
        key: place.shape.key ?? 'id',
        hidden: writeOnlyNames(this.api, place.schema),
        unique: [],
        open: (session: Session) => {
          const [store, writer] = [this.#storeIn(session), new Writer(this.#conformance.responseSchemas())]
          const setting = {
            api: this.api,
            operation: place.operation,
            params: {},
            seed: session.seed,
            shapes: this.#shapes(),
            store,
            writer,
          }
          return new LiveCollection(place, store, new Items(setting))
        },
      }))
    return sources
  })

  #storeIn(session: Session): Store {
    return session.slot(this, () => new Store())
  }

  answer(exchange: Exchange, { operation, path }: Endpoint): HttpReply {
    const { request, session, services } = exchange
    const params = path.params(request)
    const call = new OperationCall({
      api: this.api,
      operation,
      request,
      params,
      seed: services.seed,
      shapes: this.#shapes(),
      store: this.#storeIn(session),
      writer: new Writer(this.#conformance.responseSchemas()),
    })
    const [lack] = missingCredentials(this.api, operation, request)
    const forCredentials = [401, 403].find((status) => call.documents(status))
    if (lack && forCredentials) return call.refuse(forCredentials, lack)

    // A client may send back what it has read. A server ignores what is its own to set.
    const findings = this.#conformance
      .ofRequest(operation, request, params, true)
      .filter((finding) => !finding.endsWith('must be left out'))
    const isAbout = (start: string): boolean => findings.every((finding) => finding.startsWith(`request ${start}`))
    const statuses = isAbout('content type')
      ? [...(call.documents(415) ? [415] : []), 400, 422]
      : isAbout('path')
        ? [400, 422, 404]
        : [400, 422, 405]
    const status = findings.length > 0 ? call.firstDocumented(statuses) : undefined
    if (status) return call.refuse(status, findings.join('; '))
    if (findings.length > 0 && !this.#warnedOf.has(operation)) {
      this.#warnedOf.add(operation)
      console.warn(
        `mockweave: ${operation.method} ${operation.path} documents no refusal, and so answers a bad request: ${findings[0]}`,
      )
    }
    return call.answer(this.#conformance.bodyOf(operation, request))
  }
}
