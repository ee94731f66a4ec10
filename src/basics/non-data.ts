import { isAsymmetricMatcher } from './json'

/** The name of a built-in class. `instanceof` misses a value from another realm, such as Jest's sandbox. */
export function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1)
}

export function isRegExp(value: unknown): value is RegExp {
  return tagOf(value) === 'RegExp'
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | undefined)?.then === 'function'
}

/** The name of a value from code whose content would be lost as data, such as a `Map`, a `Response` or a function. */
export function nonDataKind(value: unknown): string | undefined {
  if (typeof value === 'function') return 'function'
  if (typeof value !== 'object' || value === null || Object.getPrototypeOf(value) === Object.prototype) return undefined
  const tag = tagOf(value)
  const hidesContent = ArrayBuffer.isView(value) || Object.keys(value).length === 0
  return hidesContent && tag !== 'Object' && tag !== 'Array' ? tag : undefined
}

/** The same for a value that is to be JSON, at any depth. */
export function nonJsonKind(value: unknown): string | undefined {
  if (typeof value !== 'object' || value === null) return nonDataKind(value)
  if ('toJSON' in value || isAsymmetricMatcher(value)) return undefined
  return Object.values(value).reduce<string | undefined>((kind, item) => kind ?? nonJsonKind(item), nonDataKind(value))
}

const FUNCTION = 'For an answer from code, write response: (request) => ({ json: ... }), or return a Response there.'

export function remedyForNonData(kind: string): string {
  if (kind === 'Response') return `Write response: { status, json }. ${FUNCTION}`
  if (kind === 'function') return `Give the value itself, or a template. ${FUNCTION}`
  if (kind === 'Promise') return 'Await it first.'
  if (kind === 'RegExp') return 'A RegExp can match a path or a value of a request: request: { path: /.../ }.'
  if (kind === 'URL' || kind === 'Request') return "Write it as text: 'GET https://host/path'."
  return /^(Map|Headers|URLSearchParams|FormData)$/.test(kind)
    ? 'Make an object of it with Object.fromEntries.'
    : 'Give plain objects, lists and scalars.'
}
