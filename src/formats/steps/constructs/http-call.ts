import { messageOf } from '../../../basics/errors'
import { headerParameter } from '../../../basics/media-type'
import { encodeText } from '../../../basics/encode-text'
import { decodeText, toBase64, toBytes } from '../../../basics/text'
import type { OutgoingRequest } from '../../../engine/exchange'
import {
  bodyBytes,
  headerOf,
  isEndToEnd,
  isHeaderName,
  isSetCookie,
  replaceHeaders,
  safeHeader,
  type HeaderList,
  type HttpReply,
} from '../../../engine/reply'
import { cookieText, parseCookieText, parseSetCookie } from '../cookies'
import { CaselessMap, contextOf, type ContextSources, type PipelineMessage } from '../message'
import { withCharset } from '../response'
import type { Constructs, ConstructSettings } from '../settings'

export function httpCall(settings: ConstructSettings): Constructs['steps'] {
  const target = targetOf(settings)
  const [username, password] = [settings.optionalText('username'), settings.optionalText('password')]
  const credentials: HeaderList =
    username === undefined ? [] : [['authorization', `Basic ${toBase64(`${username}:${password ?? ''}`)}`]]
  const steps = settings.steps()
  return async (message) => {
    const { exchange } = message.run
    const request = requestOf(message, target, credentials)
    let reply: HttpReply
    let bytes: Uint8Array
    try {
      reply = await exchange.services.call(request, exchange)
      bytes = await bodyBytes(reply, exchange.request.limits)
    } catch (error) {
      throw new Error(`${request.method} ${request.url}: ${messageOf(error)}`, { cause: error })
    }
    const charset = headerParameter(headerOf(reply.headers, 'content-type'), 'charset')
    const text = decodeText(bytes, charset)
    message.run.payloads ??= new Map()
    message.run.payloads.set(`${charset} ${text}`, bytes)
    await steps(message.isolated(['parameters', 'session'], responseContexts(reply, text)))
  }
}

function targetOf(settings: ConstructSettings): string {
  const host = settings.text('host')
  const protocol = settings.optionalText('protocol') ?? 'http'
  const address = host.includes('://') ? host : `${protocol}://${host}`
  if (!/^https?:/i.test(address) || !URL.canParse(address))
    settings.require('host').fail(`"${address}" is no HTTP address`)
  const url = new URL(address)
  url.port = String(settings.get('port')?.integer(1, 65535) ?? url.port)
  return url.origin
}

function requestOf(message: PipelineMessage, target: string, credentials: HeaderList): OutgoingRequest {
  const { request } = message.run.exchange
  const metadata = new Map(message.texts('request-metadata'))
  const method = (metadata.get('method') ?? 'GET').toUpperCase()
  if (!isHeaderName(method)) throw new Error(`${JSON.stringify(method)} is no HTTP method`)
  // Set as parts, so that no text from a request can name another host. The path is decoded, so % and \ are literal.
  const url = new URL(target)
  url.pathname = (metadata.get('path-info') ?? '/').replace(/[%\\]/g, encodeURIComponent)
  url.search = metadata.get('query-string') ?? ''

  const cookies = message.texts('request-cookies').map(([name, text]) => `${name}=${parseCookieText(name, text).value}`)
  const given = message.texts('request-headers').filter(isEndToEnd)
  const type =
    headerOf(given, 'content-type') ?? withCharset(metadata.get('content-type'), metadata.get('character-encoding'))
  const ours: HeaderList = [...credentials]
  if (cookies.length > 0) ours.push(['cookie', cookies.join('; ')])
  if (type !== undefined) ours.push(['content-type', type])

  const payload = new Map(message.texts('request-payload')).get('text')
  const hasBody = payload !== undefined && method !== 'GET' && method !== 'HEAD'
  const body = !hasBody
    ? undefined
    : payload === request.text
      ? request.bytes
      : toBytes(encodeText(payload, headerParameter(type, 'charset')))
  const headers = replaceHeaders(given, ours).map(([name, value]) => safeHeader(name, value))
  return { method, url: url.href, headers, body, signal: request.signal }
}

function responseContexts({ status, headers }: HttpReply, text: string): ContextSources {
  const cookies = headers.filter(isSetCookie).map(([, value]) => parseSetCookie(value))
  const others = new Headers(headers.filter((header) => isEndToEnd(header) && !isSetCookie(header)))
  return {
    // Text, as in Regurgitator: templates compare it with "200".
    'response-metadata': () => contextOf([['status-code', String(status)]]),
    'response-headers': () => contextOf(others, new CaselessMap()),
    'response-cookies': () => contextOf(cookies.map((cookie) => [cookie.name, cookieText(cookie)])),
    'response-payload': () => contextOf([['text', text]]),
  }
}
