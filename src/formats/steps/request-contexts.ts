import { headerParameter } from '../../basics/media-type'
import { percentDecode } from '../../basics/text'
import { valuesNamed, type RequestView } from '../../engine/request-view'
import type { BaseUrl } from '../base-url'
import { cookieText } from './cookies'
import { CaselessMap, contextOf, type Context, type ContextSources } from './message'

/** The contexts that a request fills. */
export function requestContexts(base: BaseUrl): ContextSources {
  return {
    'request-metadata': ({ exchange }) => metadataOf(exchange.request, base),
    'request-headers': ({ exchange: { request } }) =>
      contextOf([['host', request.url.host], ...request.headerList], new CaselessMap()),
    'request-cookies': ({ exchange }) =>
      contextOf(exchange.request.cookies.map(([name, value]) => [name, cookieText({ name, value })])),
    'request-payload': ({ exchange }) => contextOf([['text', exchange.request.text]]),
  }
}

function metadataOf(request: RequestView, base: BaseUrl): Context {
  const { url, contentType, rawBytes } = request
  const port = BigInt(url.port || (url.protocol === 'https:' ? 443 : 80))
  const [sessionId] = valuesNamed(request.cookies, 'JSESSIONID')
  return contextOf([
    ['method', request.method],
    ['request-uri', request.path],
    ['path-info', percentDecode(base.pathOf(request))],
    ['context-path', base.prefix],
    ['query-string', url.search.slice(1)],
    ['content-type', contentType],
    ['content-length', BigInt(rawBytes.length || -1)],
    ['character-encoding', headerParameter(contentType, 'charset')],
    ['scheme', url.protocol.slice(0, -1)],
    ['server-name', url.hostname],
    ['server-port', port],
    ['protocol', 'HTTP/1.1'],
    ['auth-type', /^(basic|digest) /i.exec(request.headers.get('authorization') ?? '')?.[1]?.toUpperCase()],
    ['remote-address', '127.0.0.1'],
    ['remote-host', '127.0.0.1'],
    ['local-address', '127.0.0.1'],
    ['local-name', 'localhost'],
    ['local-port', port],
    ['requested-session-id', sessionId],
    ['http-session-id', sessionId],
  ])
}
