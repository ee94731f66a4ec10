import { stringifyJson } from '../basics/json'
import type { Exchange } from './exchange'

/** One line of a near-miss report. */
export interface Mismatch {
  name: string
  detail: string
  /** How far off it is. An ordinary failed check is 1. */
  distance?: number
}

/** Tells the router that a check passes only if the request has one of `values` under `id`. */
export interface IndexKey {
  id: string
  values: readonly string[]
  read(exchange: Exchange): readonly string[]
}

/** One named condition of a route. Matching, near-miss reports and the search for shadowed routes all read these. */
export interface Check {
  name: string
  /** Two checks with the same signature pass the same requests. */
  signature?: string
  keys?: readonly IndexKey[]
  /** Texts that stand for all that this check accepts. */
  examples?: readonly string[]
  /** Whether another check's example would pass this one. */
  accepts?(example: string): boolean
  test(exchange: Exchange): boolean
  /** Called only after `test` has failed. */
  explain(exchange: Exchange): Mismatch[]
}

/** A condition on the values found under one name. No value at all means that it is absent. */
export interface Matcher {
  /** Completes "expected ...". */
  expected: string
  /** Set when nothing but these texts can pass. */
  only?: readonly string[]
  test(values: readonly string[]): boolean
}

export interface Subject {
  name: string
  /** Tells subjects of one name apart where they read different things. */
  id?: string
  distance?: number
  read(exchange: Exchange): readonly string[]
}

export function valueCheck({ name, id = name, distance, read }: Subject, matcher: Matcher): Check {
  const { expected, only } = matcher
  return {
    name,
    signature: `${id} ${expected}`,
    keys: only && [{ id, values: only, read }],
    examples: id === name ? only : undefined,
    accepts: id === name ? (example) => matcher.test([example]) : undefined,
    test: (exchange) => matcher.test(read(exchange)),
    explain: (exchange) => {
      const values = read(exchange)
      return [{ name, distance, detail: `expected ${expected}, got ${values.map(show).join(', ') || 'nothing'}` }]
    },
  }
}

export function oneOf(texts: readonly string[]): Matcher {
  return {
    expected: texts.map((text) => JSON.stringify(text)).join(' or '),
    only: texts,
    test: (values) => values.some((value) => texts.includes(value)),
  }
}

/** A value as a report shows it. */
export function show(value: unknown): string {
  if (value === undefined) return 'nothing'
  const text = stringifyJson(value)
  return text.length > 160 ? `${text.slice(0, 160)}…` : text
}
