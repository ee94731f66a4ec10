import type { HeaderList } from './reply'

/** Headers to set on a request before it goes on, by lower-case name. A value of `null` removes the header. */
export type HeaderChanges = readonly (readonly [name: string, value: string | null])[]

/** These describe the bytes of the body, which no change of a header alters. */
const FRAMING = /^(content-length|transfer-encoding)$/

export function withChanges(headers: HeaderList, changes: HeaderChanges): HeaderList {
  if (changes.length === 0) return headers
  const latest = new Map(changes)
  return [
    ...headers.filter(([name]) => !latest.has(name.toLowerCase())),
    ...[...latest].filter((change): change is [string, string] => change[1] !== null),
  ]
}

export function applyChanges(headers: Headers, changes: HeaderChanges = []): void {
  for (const [name, value] of changes) {
    if (value === null) headers.delete(name)
    else headers.set(name, value)
  }
}

export function changesBetween(before: Headers, after: Headers): HeaderChanges {
  return [...new Set([...before.keys(), ...after.keys()])]
    .filter((name) => before.get(name) !== after.get(name) && !FRAMING.test(name.toLowerCase()))
    .map((name) => [name.toLowerCase(), after.get(name)])
}

/**
 * The changes that take the mark of MSW's `bypass` off a request, so that no server sees it. There are none for any other
 * request. MSW marks `accept` since 2.6.4, and used a header of its own before.
 */
export function withoutBypassMark(headers: Headers): HeaderChanges {
  if (headers.get('x-msw-intention') === 'bypass') return [['x-msw-intention', null]]
  const accept = headers.get('accept')
  if (!accept?.includes('msw/passthrough')) return []
  const types = accept.split(',').filter((type) => type.trim() !== 'msw/passthrough')
  return [['accept', types.join(',').trim() || null]]
}

export function isBypass(headers: Headers): boolean {
  return withoutBypassMark(headers).length > 0
}
