import { own } from '../../basics/json'
import { headerParameter } from '../../basics/media-type'
import { percentDecode } from '../../basics/text'
import { valuesNamed, type RequestView } from '../../engine/request-view'
import type { BaseUrl } from '../base-url'
import { cookieText } from './cookies'
import { CaselessMap, contextOf, type ContextSources } from './message'

const portOf = ({ port }: RequestView): bigint => BigInt(port)
const sessionIdOf = ({ cookies }: RequestView): string | undefined => valuesNamed(cookies, 'JSESSIONID')[0]

const METADATA: Record<string, (request: RequestView, base: BaseUrl) => string | bigint | null | undefined> = {
  method: ({ method }) => method,
  'request-uri': ({ path }) => path,
  'path-info': (request, base) => percentDecode(base.pathOf(request)),
  'context-path': (_, { prefix }) => prefix,
  'query-string': ({ url }) => url.search.slice(1),
  'content-type': ({ contentType }) => contentType,
  'content-length': ({ rawBytes }) => BigInt(rawBytes.length || -1),
  'character-encoding': ({ contentType }) => headerParameter(contentType, 'charset'),
  scheme: ({ url }) => url.protocol.slice(0, -1),
  'server-name': ({ url }) => url.hostname,
  'server-port': portOf,
  protocol: () => 'HTTP/1.1',
  'auth-type': ({ headers }) => /^(basic|digest) /i.exec(headers.get('authorization') ?? '')?.[1]?.toUpperCase(),
  'remote-address': () => '127.0.0.1',
  'remote-host': () => '127.0.0.1',
  'local-address': () => '127.0.0.1',
  'local-name': () => 'localhost',
  'local-port': portOf,
  'requested-session-id': sessionIdOf,
  'http-session-id': sessionIdOf,
}

/** The contexts that a request fills. */
export function requestContexts(base: BaseUrl): ContextSources {
  return {
    'request-metadata': ({ exchange }, only) =>
      contextOf(
        (only === undefined ? Object.keys(METADATA) : [only]).map((name) => [
          name,
          own(METADATA, name)?.(exchange.request, base),
        ]),
      ),
    'request-headers': ({ exchange: { request } }) =>
      contextOf([['host', request.url.host], ...request.headerList], new CaselessMap()),
    'request-cookies': ({ exchange }) =>
      contextOf(exchange.request.cookies.map(([name, value]) => [name, cookieText({ name, value })])),
    'request-payload': ({ exchange }) => contextOf([['text', exchange.request.text]]),
  }
}
