import { decodeUtf8, toBytes } from '../../basics/text'
import { headerOf, isEndToEnd, withDefaultType, type HeaderList } from '../../engine/reply'
import { RequestView } from '../../engine/request-view'
import type { Field } from '../../load/field'
import type { FormatContext } from '../format'
import { headerValues, readEach, type RecordedCall } from '../recorded/call'
import { bodyOfPieces, fromHex, isCompression, isHex } from '../recorded/compressed'

/** The calls in a fixture of `nock.back` or `nock.recorder`, in order. */
export function readDefinitions(root: Field, context: FormatContext): RecordedCall[] {
  return readEach(root.items(), context, (field) => {
    const [scope, path] = [field.require('scope'), field.require('path')]
    const url = scope.text().replace(/\/$/, '') + path.text()
    if (!/^https?:/.test(url) || !URL.canParse(url)) scope.fail(`"${url}" is not a valid URL`)
    const method = field.get('method')?.text().trim() ?? 'GET'
    const sent = headersIn(field.get('reqheaders'), context).filter(isEndToEnd)
    const body = field.get('body')
    const lacksBody = body === undefined || body.raw === '*'
    const [request, ...otherReadings] = (lacksBody ? [{ bytes: toBytes('') }] : readingsOf(body)).map(
      ({ bytes, type }) =>
        RequestView.of({ method, url, headers: new Headers(withDefaultType(sent, type)) }, bytes, context.limits),
    )
    return {
      field,
      request: request!,
      otherReadings,
      requiredHeaders: [...request!.headers].filter(
        ([name]) => headerOf(sent, name) !== undefined && !isBoundary(name, sent),
      ),
      lacksBody,
      lacksAnswer: false,
      wasAborted: false,
      ...answerOf(field, context),
    }
  })
}

/** A multipart boundary differs in each run. */
const isBoundary = (name: string, headers: HeaderList): boolean =>
  name === 'content-type' && /boundary=/i.test(headerOf(headers, name)!)

/** nock 13 writes a flat list of names and values, and nock 14 a map. */
function headersIn(field: Field | undefined, context: FormatContext): HeaderList {
  if (!field?.isList) return (field?.entries() ?? []).flatMap((value) => headerValues(value.name, value, context))
  const items = field.items()
  return items.flatMap((name, index) => (index % 2 === 0 ? headerValues(name.text(), items[index + 1], context) : []))
}

/** nock keeps no content type for a request, and writes its bytes in hex without saying so. The likeliest comes first. */
function readingsOf(body: Field): { bytes: Uint8Array; type?: string }[] {
  const text = typeof body.raw === 'string' ? body.raw : body.jsonText()
  const binary = binaryIn(body)
  return [...(binary ? [binary] : []), toBytes(text)].flatMap((bytes) => {
    const boundary = /^--([^\r\n]{1,70})\r\n/.exec(String.fromCharCode(...bytes.subarray(0, 80)))?.[1]
    if (boundary) return [{ bytes, type: `multipart/form-data; boundary="${boundary}"` }]
    const isForm = typeof body.raw === 'string' && /^[^\s=&<{]+=\S*$/.test(text)
    return isForm ? [{ bytes, type: 'application/x-www-form-urlencoded' }, { bytes }] : [{ bytes }]
  })
}

/** nock uses hex only for what is not UTF-8. */
function binaryIn({ raw }: Field): Uint8Array | undefined {
  const bytes = typeof raw === 'string' && isHex(raw) ? fromHex(raw) : undefined
  return bytes && decodeUtf8(bytes) === undefined ? bytes : undefined
}

function answerOf(field: Field, context: FormatContext): Pick<RecordedCall, 'reply' | 'encoding'> {
  const status = (field.get('status') ?? field.get('reply'))?.integer(200, 599) ?? 200
  const given = headersIn(field.get('rawHeaders') ?? field.get('headers'), context)
  const headers = given.filter(isEndToEnd)
  const response = field.child('response')
  if (!response) return { reply: { status, headers } }

  const compression = headerOf(given, 'content-encoding')
  const pieces = response.isList ? (response.raw as unknown[]) : undefined
  if (isCompression(compression) && pieces?.every((piece) => typeof piece === 'string' && isHex(piece))) {
    const { body, encoding } = bodyOfPieces(response, pieces as string[], 'hex', compression, context)
    return { reply: { status, headers, body }, encoding }
  }
  if (typeof response.raw !== 'string')
    return {
      reply: { status, headers: withDefaultType(headers, 'application/json'), body: toBytes(response.jsonText()) },
    }
  // Before nock 12 there was no such flag.
  const isBinary =
    field.get('responseIsBinary')?.boolean() ?? !/^text\/|json|xml/.test(headerOf(headers, 'content-type') ?? 'text/')
  const isEncoded = isBinary && (field.get('responseIsBinary') ? isHex(response.raw) : binaryIn(response) !== undefined)
  return { reply: { status, headers, body: isEncoded ? fromHex(response.raw) : toBytes(response.raw) } }
}
