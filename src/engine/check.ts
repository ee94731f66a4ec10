import { isRecord, stringifyJson } from '../basics/json'
import { getOrCreate } from '../basics/once'
import type { Exchange } from './exchange'

/** One line of a near-miss report. */
export interface Mismatch {
  name: string
  detail: string
  /** How far off it is. An ordinary failed check is 1. */
  distance?: number
}

/** Shared by mappings and MSW handlers, which one report ranks against each other. */
export const DISTANCE = { operation: 1.4, method: 1.5, origin: 1.8 } as const

/** The names of the checks that a request passed, and what is wrong with it. */
export interface Findings {
  passed: string[]
  mismatches: Mismatch[]
}

/** Tells the router that a check passes only if the request has one of `values` under `id`. */
export interface IndexKey {
  id: string
  values: readonly string[]
  read(exchange: Exchange): readonly string[]
}

/** The parts of a request, or of its session, that other code needs to know a check by. */
export type Aspect = 'origin' | 'path' | 'body' | 'operation' | 'state' | 'hits'

/** One named condition of a route. Matching, near-miss reports and the search for shadowed routes all read these. */
export interface Check {
  /** For reports alone. */
  name: string
  reads?: Aspect
  /** Checks of one subject test the same values, so the `examples` of one can be put to another. */
  subject?: string
  /** Two checks with the same signature pass the same requests. */
  signature?: string
  keys?: readonly IndexKey[]
  /** Texts that stand for all that this check accepts. Those of a path are told of in `matching/path-examples`. */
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
  /** Set where `expected` reads the same as that of a matcher which passes other values. */
  identity?: string
  /** Set when nothing but these texts can pass. */
  only?: readonly string[]
  /** Set if one more value can make it fail. */
  forbids?: boolean
  /** Set if it runs the user's code, so that nothing can be said of it but for a request. */
  isOpaque?: boolean
  test(values: readonly string[]): boolean
}

export interface Subject {
  name: string
  /** Tells subjects of one name apart where they read different things. */
  id?: string
  reads?: Aspect
  distance?: number
  read(exchange: Exchange): readonly string[]
}

const VALUES_SHOWN = 10
const LONGEST_SHOWN = 160

export function identityOf({ identity, expected }: Matcher): string {
  return identity ?? expected
}

export function valueCheck({ name, id, reads, distance, read }: Subject, matcher: Matcher): Check {
  const { expected, only, forbids, isOpaque } = matcher
  const subject = id ?? name
  return {
    name,
    reads,
    subject,
    signature: isOpaque ? undefined : `${subject} ${identityOf(matcher)}`,
    keys: only && [{ id: subject, values: only, read }],
    examples: id === undefined ? only : undefined,
    accepts: id === undefined && !forbids && !isOpaque ? (example) => matcher.test([example]) : undefined,
    test: (exchange) => matcher.test(read(exchange)),
    explain: (exchange) => {
      const values = read(exchange)
      return [
        {
          name,
          distance,
          detail: `expected ${expected}, got ${values.slice(0, VALUES_SHOWN).map(show).join(', ') || 'nothing'}${values.length > VALUES_SHOWN ? ', …' : ''}`,
        },
      ]
    },
  }
}

export function passesAll(checks: readonly Check[], exchange: Exchange): boolean {
  for (const check of checks) if (!check.test(exchange)) return false
  return true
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
  const text = stringifyJson(beginningOf(value, { room: LONGEST_SHOWN + 1 }))
  return text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}…` : text
}

/** Enough of a value to fill `room` characters. A report shows one body for each of thousands of mocks. */
function beginningOf(value: unknown, budget: { room: number }): unknown {
  if (typeof value === 'string') return value.slice(0, Math.max(0, (budget.room -= value.length) + value.length))
  budget.room--
  if (!Array.isArray(value) && !(isRecord(value) && typeof value.toJSON !== 'function')) return value
  const members: [string, unknown][] = []
  const keys = Array.isArray(value) ? value.keys() : getOrCreate(keyLists, value, () => Object.keys(value))
  for (const key of keys) {
    if (budget.room <= 0) break
    members.push([String(key).slice(0, LONGEST_SHOWN), beginningOf(Reflect.get(value, key), budget)])
  }
  return Array.isArray(value) ? members.map(([, item]) => item) : Object.fromEntries(members)
}

const keyLists = new WeakMap<object, string[]>()
