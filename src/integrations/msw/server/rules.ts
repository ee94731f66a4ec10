import { isRecord } from '../../../basics/json'
import { tagOf } from '../../../basics/non-data'
import { withChanges } from '../../../engine/header-changes'
import { fromResponse, type HeaderList, type HttpReply, type Reply } from '../../../engine/reply'
import type { RequestView } from '../../../engine/request-view'
import type { HandlerRules } from '../../../formats/msw/rules'
import { cookiesForHandlers } from './cookies'

/** MSW sees a call of `fetch` or XHR before the client has added these. */
const ADDED_BY_CLIENT =
  /^(accept(-encoding|-language)?|cache-control|connection|content-length|host|origin|pragma|referer|sec-fetch-mode|transfer-encoding|user-agent)$/

const bodiesOfHead = new WeakMap<RequestView, ReadableStream<Uint8Array>>()

/** Handlers run as they do in MSW's own server. `onError` is told of each that throws. */
export function serverRules(onError: (error: unknown, request: RequestView) => void): HandlerRules {
  return {
    baseUrlOf: () => undefined,
    headersOf,
    runnerOf: (handler) => handler,
    warnsOfAnonymous: true,
    replyOf: (response, { request }) => replyOf(response, request),
    recover: (error, { request }) => {
      onError(error, request)
      return replyToError(error, request)
    },
  }
}

function headersOf(request: RequestView): HeaderList {
  const given = request.settings?.headers
  const headers = request.headerList.filter(([name]) => !given || !ADDED_BY_CLIENT.test(name) || given.has(name))
  return withChanges(headers, cookiesForHandlers(request))
}

function replyOf(response: Response, request: RequestView): Reply {
  if (response.type === 'error') {
    const error = request.settings
      ? new TypeError('Failed to fetch', { cause: response })
      : new TypeError('Network error')
    return { kind: 'network-error', error }
  }
  if (request.method === 'HEAD' && request.settings && response.body) bodiesOfHead.set(request, response.body)
  return fromResponse(response)
}

/** The engine takes the body off an answer to HEAD, as a server does. MSW leaves it on for `fetch`. */
export function withBodyOfHead(request: RequestView, reply: HttpReply): HttpReply {
  return bodiesOfHead.has(request) ? { ...reply, body: bodiesOfHead.get(request) } : reply
}

/** A thrown response is the answer, a system error fails the connection, and anything else gives a 500. */
export function replyToError(thrown: unknown, request: RequestView): Reply {
  if (thrown instanceof Response) return replyOf(thrown, request)
  const isError = thrown instanceof Error || tagOf(thrown) === 'Error'
  const error = thrown as Error
  if (request.isSocket || (isError && isRecord(thrown) && 'code' in thrown && 'errno' in thrown))
    return { kind: 'network-error', error: isError ? error : new Error(String(thrown)) }
  return {
    status: 500,
    statusText: 'Unhandled Exception',
    headers: [['content-type', 'application/json']],
    body: JSON.stringify(isError ? { name: error.name, message: error.message, stack: error.stack } : thrown),
  }
}
