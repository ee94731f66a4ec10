import { STATUS_CODES } from 'node:http'
import { parseJson, stringifyJson, type JsonObject } from '../../basics/json'
import { isJsonType, PLAIN_TEXT } from '../../basics/media-type'
import { decodeUtf8 } from '../../basics/text'
import { headerOf } from '../../engine/reply'
import { holdsTemplate } from '../../formats/mapping/json-template'
import { grouped } from '../../formats/mapping/template-data'
import { fitsInYaml, inlineText, LARGEST_INLINE_BODY, type BodyFiles } from './body-files'
import type { Answer } from './redaction'

// They tell of one delivery or of the server, and would make each recording differ from the last.
const NOISE =
  /^(date|age|server|via|alt-svc|nel|report-to|reporting-endpoints|server-timing|strict-transport-security|x-powered-by|x-served-by|x-runtime|x-response-time|(x-[\w-]*)?request-?id|x-amz-id-2|x-amzn-trace-id|(cf|x-amz-cf|x-cache|access-control-allow|access-control-max)\b.*)$/i

export function isWorthKeeping([name]: readonly [string, string]): boolean {
  return !NOISE.test(name)
}

/** The short form of an answer. `label` names the file of a long or binary body. */
export function responseOf(
  { status, statusText, headers, bytes, echo }: Answer & { echo?: ReadonlyMap<string, string> },
  label: string,
  files: BodyFiles,
): JsonObject {
  const type = headerOf(headers, 'content-type')
  const body = bodyOf(bytes, type, () => files.add(label, bytes, type))
  const defaultType = 'json' in body ? 'application/json' : 'body' in body ? PLAIN_TEXT : undefined
  const kept = headers
    .map(([name, value]): [string, string] => [name.toLowerCase(), value])
    .filter((header) => isWorthKeeping(header) && !(header[0] === 'content-type' && type === defaultType))
  const response = {
    ...(status !== 200 && { status }),
    ...(statusText && statusText !== STATUS_CODES[status] && { statusText }),
    ...(kept.length > 0 && { headers: grouped(kept) }),
    ...body,
    ...(echo?.size && { echo: Object.fromEntries(echo) }),
  }
  return holdsTemplate(response) ? { template: false, ...response } : response
}

function bodyOf(bytes: Uint8Array, type: string | undefined, save: () => string): JsonObject {
  if (bytes.length === 0) return {}
  const source = isJsonType(type) && bytes.length <= LARGEST_INLINE_BODY ? decodeUtf8(bytes) : undefined
  const json = source === undefined ? undefined : parseJson(source)
  // Only if that gives the same bytes again: a layout, a number's spelling or the order of keys could change.
  if (json !== undefined && fitsInYaml(json) && Buffer.from(stringifyJson(json)).equals(bytes)) return { json }
  const text = inlineText(bytes, type)
  return text === undefined ? { file: save() } : { body: text }
}
