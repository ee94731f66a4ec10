import type { Limits } from '../basics/limits'
import type { Position } from '../basics/position'
import type { DocumentCache } from './parse-cache'

export type DataPath = readonly (string | number)[]

/** Finds a value, or the key in front of it, in a document's text. */
export type Locate = (path: DataPath, part: 'key' | 'value') => Position | undefined

/**
 * A source as plain data. Positions are looked up only when something is reported, so a clean file
 * pays nothing for them.
 */
export interface Document {
  /** As shown to the user. */
  name: string
  /** Absent for an object given in code. */
  path?: string
  /** Where its file references start. */
  folder: string
  text?: string
  data: unknown
  /** Set if `data` is `Json`, with no scalar kept as typed. */
  isPlain?: boolean
  /** Absent where there is no cache. */
  cache?: DocumentCache
  locate: Locate
}

/** What the reader of one syntax provides. */
export interface Syntax {
  parse(text: string, limits: Limits, takesDuplicates?: boolean): unknown
  locator(text: string): Locate
}

export class DocumentSyntaxError extends Error {
  constructor(readonly faults: readonly { message: string; position: Position; suggestion?: string }[]) {
    super(faults[0]?.message)
  }
}

/** The key of a scalar whose value does not print as it was typed, such as `007` or `1.10`. No real key has a NUL. */
export const AS_TYPED = '\0typed'

/** Plain JSON, so that parsed documents can be cached. A value that JSON cannot hold is left to its text. */
export interface TypedScalar {
  [AS_TYPED]: string
  value?: number | boolean | string | null
  /** Tagged `!!binary`, so that its text is Base64. */
  isBinary?: boolean
}

export function scalarAsTyped(text: string, value: number | bigint | boolean | null): unknown {
  if (typeof value === 'bigint' || (typeof value === 'number' && !Number.isFinite(value))) return { [AS_TYPED]: text }
  return value !== null && String(value) === text ? value : { [AS_TYPED]: text, value }
}

export function isTypedScalar(value: unknown): value is TypedScalar {
  return typeof value === 'object' && value !== null && AS_TYPED in value
}

/** The key of a list of a map's keys, where JavaScript would change their order. */
const ORDER = '\0order'

export function keepOrder(record: Record<string, unknown>, keys: readonly string[]): void {
  if (Object.keys(record).some((key, index) => key !== keys[index])) record[ORDER] = keys
}

export function keysOf(record: Record<string, unknown>): string[] {
  return (record[ORDER] as string[] | undefined) ?? Object.keys(record)
}

/** A no-break space where YAML needs a plain one. Text that is copied from a web page or a chat often has them. */
export const MISPLACED_SPACE = /^[ -]*\xa0|[\w"'\]}][:,]\xa0/m
