import { parseJson } from '../basics/json'
import { getOrCreate } from '../basics/once'

/** Where the members of a JSON object lie in its UTF-8 bytes. A large one that is an object has an outline of its own. */
export interface Outline {
  [key: string]: [start: number, end: number] | Outline
}

const LARGE_MEMBER = 65_536
const MOST_LEVELS = 3
const [QUOTE, BACKSLASH, COMMA, COLON, OPEN, CLOSE, OPEN_LIST, CLOSE_LIST] = [...'"\\,:{}[]'].map((sign) =>
  sign.charCodeAt(0),
)

const parse = (bytes: Uint8Array, start: number, end: number): unknown =>
  parseJson(new TextDecoder().decode(bytes.subarray(start, end)), Infinity)

/** Of the first object from `from` on. The bytes are known to be valid JSON. */
export function outlineOf(bytes: Uint8Array, from: number = 0, levels: number = MOST_LEVELS): Outline {
  const members: [string, Outline[string]][] = []
  let keyAt = bytes.indexOf(OPEN!, from) + 1
  for (let at = keyAt, valueAt = 0, depth = 1, isObject = false; depth > 0; at++) {
    const byte = bytes[at]
    if (byte === QUOTE) for (at++; bytes[at] !== QUOTE; at++) at += Number(bytes[at] === BACKSLASH)
    else if (byte === OPEN || byte === OPEN_LIST) isObject = depth++ === 1 ? byte === OPEN : isObject
    else if (byte === COLON && depth === 1) [valueAt, isObject] = [at + 1, false]
    else if (byte === CLOSE || byte === CLOSE_LIST) depth--
    if (valueAt < keyAt || !(depth === 0 || (depth === 1 && byte === COMMA))) continue
    const key = parse(bytes, keyAt, valueAt - 1) as string
    const isSplit = isObject && levels > 1 && at - valueAt > LARGE_MEMBER
    members.push([key, isSplit ? outlineOf(bytes, valueAt, levels - 1) : [valueAt, at]])
    keyAt = at + 1
  }
  return Object.fromEntries(members)
}

/** Reads like what `parseJson` gives, but each member is parsed when it is first asked for. */
export function parseOnUse(bytes: Uint8Array, outline: Outline): Record<string, unknown> {
  const parsed = new Map<string, unknown>()
  const read = (place: Outline[string]): unknown =>
    Array.isArray(place) ? parse(bytes, ...place) : parseOnUse(bytes, place)
  return new Proxy(outline, {
    get: (_, key) =>
      typeof key === 'string' && Object.hasOwn(outline, key)
        ? getOrCreate(parsed, key, () => read(outline[key]!))
        : Reflect.get(outline, key),
  })
}
