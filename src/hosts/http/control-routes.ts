import { readFileSync } from 'node:fs'
import type { IncomingMessage } from 'node:http'
import { isIP } from 'node:net'
import { fileURLToPath } from 'node:url'
import { messageOf } from '../../basics/errors'
import { own, parseJson, stringifyJson } from '../../basics/json'
import { DEFAULT_LIMITS } from '../../basics/limits'
import { decodeText } from '../../basics/text'
import { readStream } from '../../engine/body'
import type { HttpReply } from '../../engine/reply'
import { toMaskedEntry } from '../../instance/masked-entry'
import type { MockInstance } from '../../instance/mock-instance'
import { Inspection } from '../../features/inspector/inspection'
import { ROUTES_HINT, textReply } from './text-reply'

const POLICY =
  "default-src 'none'; script-src 'self'; connect-src 'self'; img-src data:; style-src 'unsafe-inline'; frame-ancestors 'none'"
const PAGE = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<meta name="color-scheme" content="light dark">
<title>mockweave</title>
<link rel="icon" href="data:,">
<main id="inspector" style="position: fixed; inset: 0"></main>
<script type="module" src="inspector.js"></script>
</html>
`
const LARGEST_BODY = 65_536
const MOST_ROWS = 10_000

const typed = (type: string, body: string | Uint8Array): HttpReply => ({
  status: 200,
  headers: [['content-type', `${type}; charset=utf-8`]],
  body,
})
const json = (value: unknown): HttpReply => typed('application/json', stringifyJson(value))

type Handler = (request: IncomingMessage, query: URLSearchParams) => HttpReply | Promise<HttpReply>

/** The inspector's page and the routes behind it. They choose among what the files hold, and take no mock. */
export class ControlRoutes {
  readonly #routes: Record<string, Record<string, Handler>>

  constructor(
    current: () => MockInstance,
    /** The address that the server was told to listen on. */
    private readonly host: string,
  ) {
    const inspection = new Inspection(current)
    const script = fileURLToPath(new URL('../inspector.js', import.meta.url))
    const status = (): HttpReply => json({ status: 'ok', scenario: current().scope.session.scenario?.names ?? [] })
    this.#routes = {
      '': { GET: () => ({ status: 308, headers: [['location', '/__mockweave/']] }) },
      '/': { GET: () => typed('text/html', PAGE) },
      '/inspector.js': { GET: () => typed('text/javascript', readFileSync(script)) },
      '/health': { GET: status },
      '/requests': { GET: () => json(current().scope.session.journal.entries.map(toMaskedEntry)) },
      '/reset': { POST: () => inspection.reset().then(status) },
      '/scenario': { PUT: async (request) => inspection.choose(await namesIn(request)).then(status) },
      '/overview': {
        GET: async (_, query) =>
          json(
            await inspection.overview(query.get('filter') ?? '', Math.min(Number(query.get('limit')) || 0, MOST_ROWS)),
          ),
      },
      '/detail': { GET: async (_, query) => json(await inspection.detail(Number(query.get('id')))) },
    }
  }

  /** `undefined` if the request is one for the mocks. */
  answer(request: IncomingMessage): Promise<HttpReply> | undefined {
    const [, path, query] = /^\/__mockweave((?:\/[^?]*)?)(?:\?(.*))?$/s.exec(request.url ?? '') ?? []
    if (path === undefined) return undefined
    return this.#route(request, path, new URLSearchParams(query)).then((reply) => ({
      ...reply,
      headers: [
        ...reply.headers.filter(([name]) => name !== 'x-content-type-options'),
        ['x-content-type-options', 'nosniff'],
        ['cache-control', 'no-store'],
        ['content-security-policy', POLICY],
      ],
    }))
  }

  async #route(request: IncomingMessage, path: string, query: URLSearchParams): Promise<HttpReply> {
    const refusal = this.#refusalOf(request, path.length <= 1)
    if (refusal) return textReply(403, refusal)
    const methods = own(this.#routes, path)
    if (!methods) return textReply(404, `There is no such route. ${ROUTES_HINT}`)
    const handler = own(methods, request.method === 'HEAD' ? 'GET' : request.method!)
    if (!handler) {
      const { headers, ...reply } = textReply(405, `Use ${Object.keys(methods).join()}.`)
      return { ...reply, headers: [...headers, ['allow', Object.keys(methods).join()]] }
    }
    try {
      return await handler(request, query)
    } catch (error) {
      return textReply(400, messageOf(error))
    }
  }

  /** Any page that the developer has open can send requests here, also under a name of its own that leads to this machine. */
  #refusalOf({ headers }: IncomingMessage, isPage: boolean): string | undefined {
    const { host = '', origin, 'sec-fetch-site': site = 'none' } = headers
    const name = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::\d+)?$/i.exec(host)?.slice(1).find(Boolean)?.toLowerCase() ?? ''
    if (!isIP(name) && !/(^|\.)localhost$/.test(name) && name !== this.host.toLowerCase())
      return 'The inspector answers only under localhost, an IP address or the name given to --host.'
    const isForeign =
      (origin !== undefined && origin !== `http://${host}`) || (!isPage && !/^(none|same-origin)$/.test(String(site)))
    return isForeign ? 'The inspector does not answer pages of other origins.' : undefined
  }
}

async function namesIn(request: IncomingMessage): Promise<string[]> {
  const bytes = await readStream(request.iterator({ destroyOnReturn: false }), {
    ...DEFAULT_LIMITS,
    bodyBytes: LARGEST_BODY,
  }).catch(() => undefined)
  const names = bytes && parseJson(decodeText(bytes))
  if (Array.isArray(names) && names.every((name) => typeof name === 'string')) return names
  throw new Error('The body must be a JSON list of the names of scenarios, such as ["empty"].')
}
