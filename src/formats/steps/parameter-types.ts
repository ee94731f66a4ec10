import { isRecord } from '../../basics/json'
import { Decimal } from '../../languages/java/decimal'
import { printJavaJson } from '../../languages/java/json'
import { javaText, type JavaValue } from '../../languages/java/value'
import type { MergePolicy, ParameterType, ParameterValue } from './extensions'

type Single = string | bigint | number

export interface Parameter {
  type: ParameterType
  value: ParameterValue
}

const SINGLE_TYPES = ['STRING', 'NUMBER', 'DECIMAL'] as const
export const TYPES: readonly ParameterType[] = SINGLE_TYPES.flatMap(
  (type) => [type, `LIST_OF_${type}`, `SET_OF_${type}`] as const,
)
export const MERGE_POLICIES: readonly MergePolicy[] = ['REPLACE', 'LEAVE', 'CONCAT', 'REMOVE']

/** Converts and merges values. `separator` joins a collection into text, and splits text into one. */
export class Types {
  constructor(private readonly separator: string) {}

  text(value: unknown): string {
    if (typeof value === 'string') return value
    if (Array.isArray(value)) return value.map((item) => this.text(item)).join(this.separator)
    return value instanceof Map ? printJavaJson(value) : javaText(value)
  }

  number(value: unknown): bigint {
    if (Array.isArray(value)) return value.reduce((sum: bigint, item) => BigInt.asIntN(64, sum + this.number(item)), 0n)
    if (typeof value === 'number') return Number.isFinite(value) ? BigInt(Math.round(value)) : 0n
    const text = this.text(value)
    if (/^[+-]?\d{1,30}$/.test(text) && BigInt.asIntN(64, BigInt(text)) === BigInt(text)) return BigInt(text)
    throw new Error(`${JSON.stringify(text.slice(0, 100))} is not a NUMBER`)
  }

  decimal(value: unknown): number {
    if (Array.isArray(value)) return value.reduce((sum: number, item) => sum + this.decimal(item), 0)
    const text = this.text(value).trim()
    if (/^[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?[df]?|Infinity|NaN)$/i.test(text)) return parseFloat(text)
    throw new Error(`${JSON.stringify(text.slice(0, 100))} is not a DECIMAL`)
  }

  /** A collection as it is, text split, and anything else as one item. */
  items(value: unknown): unknown[] {
    if (typeof value !== 'string') return Array.isArray(value) ? value : [value]
    // Java's `split` drops only the empty items at the end.
    const items = value.split(this.separator)
    return items.slice(0, items.findLastIndex((item) => item !== '') + 1)
  }

  convert(value: unknown, type: ParameterType): ParameterValue {
    const single = (item: unknown): Single =>
      type.endsWith('STRING') ? this.text(item) : type.endsWith('NUMBER') ? this.number(item) : this.decimal(item)
    if (!type.includes('_OF_')) return single(value)
    // Empty text is one empty item, as in Java. Among numbers, where Java fails, an empty item is none.
    const given = value === '' ? [value] : this.items(value)
    const items = given.filter((item) => item !== '' || type.endsWith('STRING')).map(single)
    return type.startsWith('SET') ? [...new Set(items)] : items
  }

  /** A parameter keeps the type that it first had. */
  merge({ type, value: old }: Parameter, incoming: ParameterValue, policy: MergePolicy): Parameter {
    if (policy === 'LEAVE') return { type, value: old }
    const value = this.convert(incoming, type)
    return { type, value: policy === 'REPLACE' ? value : this.convert(combine(old, value, policy === 'CONCAT'), type) }
  }
}

function combine(old: ParameterValue, value: ParameterValue, adds: boolean): unknown {
  if (Array.isArray(old)) return adds ? old.concat(value) : old.filter((item) => !(value as Single[]).includes(item))
  if (typeof old === 'string') return adds ? old + (value as string) : old.replaceAll(value as string, '')
  if (typeof old === 'number') return old + (adds ? 1 : -1) * (value as number)
  return BigInt.asIntN(64, old + (adds ? 1n : -1n) * (value as bigint))
}

/** A value from a user's code. There a whole `number` is meant as one, and must not print as `5.0`. */
export function fromJavaScript(value: unknown): JavaValue {
  if (typeof value === 'number' && Number.isSafeInteger(value)) return BigInt(value)
  if (Array.isArray(value) || value instanceof Set) return [...value].map(fromJavaScript)
  if (!isRecord(value) || value instanceof Map || value instanceof Decimal) return (value ?? null) as JavaValue
  return new Map(Object.entries(value).map(([key, item]) => [key, fromJavaScript(item)]))
}
