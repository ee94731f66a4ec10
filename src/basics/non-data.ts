import { isAsymmetricMatcher } from './json'

/** `instanceof` misses one from another realm, such as Jest's sandbox. */
export function isRegExp(value: unknown): value is RegExp {
  return Object.prototype.toString.call(value) === '[object RegExp]'
}

/** The name of a value from code whose content would be lost as data, such as a `Map`, a `Response` or a function. */
export function nonDataKind(value: unknown): string | undefined {
  if (typeof value === 'function') return 'function'
  if (typeof value !== 'object' || value === null || Object.getPrototypeOf(value) === Object.prototype) return undefined
  const tag = Object.prototype.toString.call(value).slice(8, -1)
  const hidesContent = ArrayBuffer.isView(value) || Object.keys(value).length === 0
  return hidesContent && tag !== 'Object' && tag !== 'Array' ? tag : undefined
}

/** The same for a value that is to be JSON, at any depth. */
export function nonJsonKind(value: unknown): string | undefined {
  if (typeof value !== 'object' || value === null) return nonDataKind(value)
  if ('toJSON' in value || isAsymmetricMatcher(value)) return undefined
  return Object.values(value).reduce<string | undefined>((kind, item) => kind ?? nonJsonKind(item), nonDataKind(value))
}

const HANDLER =
  "For an answer from code, give a handler as the source: http.get('/path', () => HttpResponse.json(...))."

export function remedyForNonData(kind: string): string {
  if (kind === 'Response') return `Write response: { status, json }. ${HANDLER}`
  if (kind === 'function') return `Give the value itself, or a template. ${HANDLER}`
  if (kind === 'Promise') return 'Await it first.'
  if (kind === 'RegExp')
    return 'Give the pattern as a string: in "uri" for a path, and in expect.stringMatching inside "json".'
  if (kind === 'URL' || kind === 'Request') return "Write it as text: 'GET https://host/path'."
  return /^(Map|Headers|URLSearchParams|FormData)$/.test(kind)
    ? 'Make an object of it with Object.fromEntries.'
    : 'Give plain objects, lists and scalars.'
}
