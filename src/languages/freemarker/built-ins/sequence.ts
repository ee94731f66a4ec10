import type { Environment } from '../environment'
import { toText } from '../formatting'
import { compare, order } from '../operators'
import { languageTag } from '../settings'
import { asBoolean, asHash, asInteger, asString, Callable, itemOf, mismatch, sequenceFace, type Value } from '../values'
import { forType, type BuiltIn } from './built-in'

function applying(callable: Value | undefined, environment: Environment): (item: Value) => Value {
  if (!(callable instanceof Callable)) mismatch('a function or a lambda', callable)
  return (item) => environment.runtime.call(callable, [item], environment)
}

function firstFailing(items: Value[], test: Value | undefined, environment: Environment): number {
  const apply = applying(test, environment)
  const index = items.findIndex((item) => !asBoolean(apply(item)))
  return index === -1 ? items.length : index
}

function sorted(items: Value[], path: string[], { settings }: Environment): Value[] {
  const collator = new Intl.Collator(languageTag(settings))
  // Java's collator looks at spaces and hyphens only to break a tie.
  const letters = (text: string): string => text.replace(/[\s-]/g, '')
  const compareTexts = (a: string, b: string): number => collator.compare(letters(a), letters(b)) || a.length - b.length
  const keyed = items.map((item) => ({
    item,
    key: path.reduce((value: Value, name) => asHash(value).get(name) ?? mismatch(`a key "${name}"`, null), item),
  }))
  const compareKeys = (a: Value, b: Value): number => {
    if (typeof a === 'string' && typeof b === 'string') return compareTexts(a, b)
    if (typeof a === 'boolean' && typeof b === 'boolean') return Number(a) - Number(b)
    return order(a, b) ?? mismatch('values of one type to sort', b)
  }
  return keyed.sort((a, b) => compareKeys(a.key, b.key)).map(({ item }) => item)
}

function extreme(operator: string): BuiltIn<Value[]> {
  return (items) =>
    items.reduce(
      (best, item) => (best === null || (item !== null && compare(operator, item, best)) ? item : best),
      null,
    )
}

const equalTo =
  (wanted: Value | undefined) =>
  (item: Value): boolean =>
    order(item, wanted ?? null) === 0

export const SEQUENCE_BUILT_INS: Record<string, BuiltIn> = {
  first: (value) => itemOf(sequenceFace(value) ?? mismatch('a sequence', value), 0),
  ...forType((value, environment) => environment.items(value), {
    last: (items) => items.at(-1) ?? null,
    sequence: (items) => items,
    reverse: (items) => items.toReversed(),
    seq_contains: (items, [wanted]) => items.some(equalTo(wanted)),
    seq_index_of: (items, [wanted, from = 0n]) =>
      BigInt(items.findIndex((item, index) => index >= asInteger(from) && equalTo(wanted)(item))),
    seq_last_index_of: (items, [wanted, from = BigInt(items.length)]) =>
      BigInt(items.findLastIndex((item, index) => index <= asInteger(from) && equalTo(wanted)(item))),
    join: (items, [separator, whenEmpty = '', afterLast = ''], { settings, budget }) => {
      const texts = items.filter((item) => item !== null).map((item) => toText(item, settings))
      budget.allow(texts.reduce((length, text) => length + text.length + asString(separator).length, 0))
      return texts.length === 0 ? asString(whenEmpty) : texts.join(asString(separator)) + asString(afterLast)
    },
    min: extreme('<'),
    max: extreme('>'),
    sort: (items, _, environment) => sorted(items, [], environment),
    sort_by: (items, [key], environment) =>
      sorted(items, Array.isArray(key) ? key.map(asString) : [asString(key)], environment),
    chunk: (items, [length, filler], { budget }) => {
      const size = asInteger(length)
      if (size < 1) throw new Error('The size of a chunk must be 1 or more')
      budget.allowLoops(size)
      return Array.from({ length: Math.ceil(items.length / size) }, (_, row) => {
        const chunk = items.slice(row * size, (row + 1) * size)
        return filler === undefined ? chunk : [...chunk, ...Array<Value>(size - chunk.length).fill(filler)]
      })
    },
    map: (items, [mapper], environment) => items.map(applying(mapper, environment)),
    filter: (items, [test], environment) => items.filter((item) => asBoolean(applying(test, environment)(item))),
    take_while: (items, [test], environment) => items.slice(0, firstFailing(items, test, environment)),
    drop_while: (items, [test], environment) => items.slice(firstFailing(items, test, environment)),
  }),
}
