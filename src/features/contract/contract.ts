import { formatLine } from '../../basics/errors'
import { isJsonType } from '../../basics/media-type'
import { andThen } from '../../basics/maybe-async'
import { once } from '../../basics/once'
import { passesAll } from '../../engine/check'
import type { Exchange } from '../../engine/exchange'
import { bodyBytes, headerOf, isStream, type HttpReply, type Reply } from '../../engine/reply'
import type { Routable, Route } from '../../engine/route'
import { Router, Search } from '../../engine/router'
import { originFits, type PathShape } from '../../engine/target'
import { Field } from '../../load/field'
import type { Problems } from '../../load/problems'
import { BaseUrl } from '../../formats/base-url'
import type { Filler, FormatContext } from '../../formats/format'
import { withMethods } from '../../formats/matching/subjects'
import { Api, type Operation } from '../../formats/openapi/api'
import { endpointsOf, type Endpoint } from '../../formats/openapi/paths'
import { responseFor, responsesOf } from '../../formats/openapi/responses'
import { serverFinder, type Server } from '../../formats/openapi/servers'
import { Conformance } from '../../formats/openapi/validation/conformance'
import { EXEMPTION } from '../../formats/route-meta'
import { filled } from './fill'
import { missingCredentials } from '../../formats/openapi/validation/security'

/** A document, and the URLs at which its operations are looked for. */
class Contract {
  readonly #conformance: Conformance
  readonly #endpoints: () => Endpoint[]
  readonly #router = once(() =>
    new Router<Routable & { endpoint: Endpoint }>().addInFront(
      this.#endpoints().map((endpoint) => ({ endpoint, ...withMethods([endpoint.operation.method], endpoint.path) })),
    ),
  )

  constructor(
    readonly api: Api,
    serversOf: (operation: Operation) => Server[],
    private readonly checksCredentials: boolean,
  ) {
    this.#conformance = new Conformance(api)
    this.#endpoints = once(() => endpointsOf(api, serversOf))
  }

  find(exchange: Exchange): Endpoint | undefined {
    const search = new Search([this.#router()], exchange)
    for (let found; (found = search.next());) if (passesAll(found.checks, exchange)) return found.endpoint
    return undefined
  }

  fill: Filler = (exchange, reply, hasStatus) => {
    const operation = this.find(exchange)?.operation
    return operation && filled(this.#conformance, operation, exchange.request, reply, hasStatus)
  }

  enforce({ operation, path }: Endpoint, { request, route }: Exchange, reply: HttpReply): void {
    const { api } = this
    // A live document has no other way to say that an item has been deleted.
    if (route?.meta?.ownRefusals?.includes(reply.status) && !responseFor(responsesOf(api, operation), reply.status))
      return
    // A test may send a bad request on purpose, to see the documented refusal.
    const isRefused =
      reply.status >= 400 && reply.status < 500 && responseFor(responsesOf(api, operation), reply.status)
    const findings = [
      ...(isRefused || !this.checksCredentials ? [] : missingCredentials(api, operation, request)),
      ...(isRefused ? [] : this.#conformance.ofRequest(operation, request, path.params(request))),
      ...this.#conformance.ofResponse(operation, reply),
    ]
    if (findings.length === 0) return
    const heading = `${headingOf(operation)}, ${formatLine(operation.field.location())}`
    throw new Error([heading, ...findings.map((finding) => `  ✗ ${finding}`), EXEMPTION].join('\n'))
  }

  /** What can be told of a route without a request. */
  checkAhead({ target, checks, label, location, meta }: Route, problems: Problems, mustBeDocumented: boolean): void {
    const { origin, methods, path: shape } = target
    const [example = ''] = checks.find(({ reads }) => reads === 'path')?.examples ?? []
    const fixedReplies = meta?.fixedReplies
    // A resource or a pipeline has routes that may never answer.
    if (shape.open || !methods || !fixedReplies) return
    const report = (message: string): void => problems.error({ ...location(), message, suggestion: EXEMPTION })
    const takes = ({ path, base }: Endpoint): boolean =>
      (origin === undefined || origin.includes('*') || base.origin === undefined || originFits(base.origin, origin)) &&
      (path.target.path.open ? path.checks.at(-1)!.accepts!(example) : covers(path.target.path, shape))
    for (const method of methods) {
      const operation = this.#endpoints().find(
        (endpoint) => endpoint.operation.method === method && !endpoint.needsQuery && takes(endpoint),
      )?.operation
      if (!operation && mustBeDocumented) report(undocumented(label, [this]))
      for (const reply of operation ? fixedReplies() : [])
        for (const finding of this.#conformance.ofResponse(operation!, reply))
          report(`${headingOf(operation!)}: ${finding}`)
    }
  }
}

function headingOf({ method, path, node: { operationId } }: Operation): string {
  return `The OpenAPI contract of ${method} ${path}${typeof operationId === 'string' ? ` (${operationId})` : ''} is broken`
}

function undocumented(target: string, contracts: readonly Contract[]): string {
  return `${target} is no operation of ${contracts.map(({ api }) => api.field.document.name).join(' or ')}`
}

function failAsUndocumented({ request }: Exchange, contracts: readonly Contract[]): never {
  throw new Error(`${undocumented(`${request.method} ${request.path}`, contracts)}\n${EXEMPTION}`)
}

function covers({ segments }: PathShape, route: PathShape): boolean {
  return (
    segments.length === route.segments.length &&
    segments.every((segment, index) => segment === null || segment === route.segments[index])
  )
}

const atAnyOrigin = (server: Server): Server => ({ ...server, base: BaseUrl.parse(server.base.prefix) })

/** Reads the document that a file's key `openapi` names. The origin is then the mock file's affair. */
export function contractOfFile(reference: Field, context: FormatContext): { fill: Filler; bind(route: Route): Route } {
  const { files, problems } = context
  const api = new Api(new Field(files.document(files.referencedBy(reference))), context)
  const serversOf = serverFinder(api)
  const contract = new Contract(
    api,
    (operation) => [{ base: context.base }, ...serversOf(operation)].map(atAnyOrigin),
    false,
  )
  const enforce = (exchange: Exchange, reply: Reply | undefined): Reply | undefined => {
    if (reply && !reply.kind)
      contract.enforce(contract.find(exchange) ?? failAsUndocumented(exchange, [contract]), exchange, reply)
    return reply
  }
  const bind = (route: Route): Route => {
    if (context.lint) problems.attempt(() => reference.blame(() => contract.checkAhead(route, problems, true)))
    return { ...route, respond: (exchange) => andThen(route.respond(exchange), (reply) => enforce(exchange, reply)) }
  }
  return { fill: contract.fill, bind }
}

/** The documents of the option `contract`, which hold every answer under their servers. */
export class InstanceContract {
  readonly #contracts: { contract: Contract; claims: () => BaseUrl[] }[]

  constructor(
    documents: readonly { root: Field; context: FormatContext }[],
    /** Those of the mock files, which may belong to other APIs. */
    fileBases: readonly BaseUrl[],
  ) {
    this.#contracts = documents.map(({ root, context }) => {
      const api = new Api(root, context)
      const ofDocument = serverFinder(api)
      const placed = (servers: Server[]): Server[] => (context.ignoresOrigins ? servers.map(atAnyOrigin) : servers)
      const others = (): Server[] => fileBases.map((base) => ({ base }))
      const serversOf = (operation: Operation): Server[] => {
        const named = [{ base: context.base }, ...ofDocument(operation)].filter(
          ({ base, isLoose }: Server) => base.isSet || isLoose,
        )
        return named.length > 0 ? named : fileBases.length > 0 ? others() : [{ base: BaseUrl.NONE }]
      }
      // A server that may be any host at all claims only the operations themselves.
      const isClaim = ({ base, isLoose, prefix }: Server): boolean =>
        !isLoose || (prefix === '' && /\w\.\w/.test(base.origin ?? ''))
      return {
        contract: new Contract(api, (operation) => placed([...serversOf(operation), ...others()]), true),
        claims: once(() => [
          ...new Set(placed(api.operations().flatMap(serversOf).filter(isClaim)).map(({ base }) => base)),
        ]),
      }
    })
  }

  get fillers(): Filler[] {
    return this.#contracts.map(({ contract }) => contract.fill)
  }

  review = (exchange: Exchange, reply: HttpReply): HttpReply | Promise<HttpReply> => {
    const { request } = exchange
    if (request.isSocket) return reply
    for (const { contract } of this.#contracts) {
      const endpoint = contract.find(exchange)
      if (!endpoint) continue
      const checked = (whole: HttpReply): HttpReply => (contract.enforce(endpoint, exchange, whole), whole)
      // An MSW handler gives every body as a stream. One of JSON has an end.
      const mustRead = isStream(reply.body) && !reply.isTimed && isJsonType(headerOf(reply.headers, 'content-type'))
      return mustRead ? bodyBytes(reply, request.limits).then((body) => checked({ ...reply, body })) : checked(reply)
    }
    const claiming = this.#contracts.filter(({ claims }) => claims().some((base) => base.holds(request.url)))
    return claiming.length === 0
      ? reply
      : failAsUndocumented(
          exchange,
          claiming.map(({ contract }) => contract),
        )
  }

  checkAhead(route: Route, problems: Problems): void {
    for (const { contract } of this.#contracts) contract.checkAhead(route, problems, false)
  }
}
