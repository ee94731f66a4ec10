import { headerParameter } from '../../basics/media-type'
import { encodeText } from '../../basics/encode-text'
import { headerOf, isEndToEnd, replaceHeaders, safeHeader, type HeaderList, type HttpReply } from '../../engine/reply'
import { parseCookieText, setCookieHeader } from './cookies'

/** What a reply is made from. */
interface ResponseContexts {
  texts(context: string): [name: string, text: string][]
  run: { payloads?: Map<string, Uint8Array> }
}

export function withCharset(type: string | undefined, charset: string | undefined): string | undefined {
  return type && charset ? `${type.replace(/\s*;\s*charset=[^;]*/i, '')};charset=${charset}` : type
}

/** The reply that a message stands for at this moment. */
export function replyOf(message: ResponseContexts, body: string | Uint8Array): HttpReply {
  const metadata = new Map(message.texts('response-metadata'))
  const status = Number(metadata.get('status-code') ?? 200)
  if (!Number.isInteger(status) || status < 200 || status > 599)
    throw new Error(`"${metadata.get('status-code')}" is not a status from 200 to 599`)

  const given = message.texts('response-headers').filter(isEndToEnd)
  const encoding = metadata.get('character-encoding')
  const type = withCharset(metadata.get('content-type') ?? headerOf(given, 'content-type'), encoding)
  const cookies = message
    .texts('response-cookies')
    .map(([name, text]): HeaderList[number] => ['set-cookie', setCookieHeader(parseCookieText(name, text))])
  const headers = [...replaceHeaders(given, type ? [['content-type', type]] : []), ...cookies].map(([name, value]) =>
    safeHeader(name, value),
  )
  if (typeof body !== 'string') return { status, headers, body }
  const charset = encoding ?? headerParameter(type, 'charset')
  return { status, headers, body: message.run.payloads?.get(`${charset} ${body}`) ?? encodeText(body, charset) }
}
