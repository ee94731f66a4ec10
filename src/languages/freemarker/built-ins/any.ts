import { isJavaNumber } from '../../java/value'
import { booleanText, dateText, numberText, toText } from '../formatting'
import {
  asHash,
  asString,
  Blend,
  booleanFace,
  Callable,
  DateValue,
  hashFace,
  Markup,
  mismatch,
  sequenceFace,
  sizeOf,
  stringFace,
  type Value,
} from '../values'
import type { BuiltIn } from './built-in'

const isSequence = (value: Value): boolean => sequenceFace(value) !== undefined
const isHash = (value: Value): boolean => hashFace(value) !== undefined
const isDate =
  (kind?: string): BuiltIn =>
  (value) =>
    value instanceof DateValue && (kind === undefined || value.kind === kind)
const isCallable =
  (...kinds: string[]): BuiltIn =>
  (value) =>
    value instanceof Callable && kinds.includes(value.kind)

/** Built-ins for hashes, and those that take several types. */
export const ANY_BUILT_INS: Record<string, BuiltIn> = {
  string: (value, args, { settings }) => {
    const truth = booleanFace(value)
    if (truth !== undefined)
      return args.length === 0
        ? booleanText(truth, settings)
        : asString(args.length === 2 ? args[Number(!truth)] : null)
    if (args.length === 0) return toText(value, settings)
    if (value instanceof DateValue) return dateText(value, asString(args[0]), settings)
    return isJavaNumber(value) ? numberText(value, asString(args[0]), settings) : mismatch('a number or a date', value)
  },
  c: (value, _, { settings }) =>
    isJavaNumber(value)
      ? numberText(value, 'computer', settings)
      : String(booleanFace(value) ?? mismatch('a number or a boolean', value)),
  size: (value) => {
    const sequence = sequenceFace(value)
    return BigInt(
      sequence
        ? Math.min(sizeOf(sequence), 2 ** 31 - 1)
        : (hashFace(value)?.size ?? mismatch('a sequence or a hash', value)),
    )
  },
  keys: (value) => [...asHash(value).keys()],
  values: (value) => [...asHash(value).values()],
  groups: (value) => (value instanceof Blend && value.faces.groups?.()) || mismatch('the result of ?matches', value),
  markup_string: (value) => (value instanceof Markup ? value.text : mismatch('markup', value)),
  is_string: (value) => stringFace(value) !== undefined,
  is_number: isJavaNumber,
  is_boolean: (value) => booleanFace(value) !== undefined,
  is_sequence: isSequence,
  is_enumerable: isSequence,
  is_indexable: isSequence,
  is_collection: () => false,
  is_collection_ex: () => false,
  is_hash: isHash,
  is_hash_ex: isHash,
  is_date: isDate(),
  is_date_like: isDate(),
  is_date_only: isDate('date'),
  is_time: isDate('time'),
  is_datetime: isDate('datetime'),
  is_unknown_date_like: () => false,
  is_method: isCallable('method'),
  is_macro: isCallable('macro', 'function'),
  is_transform: isCallable('transform'),
  is_directive: isCallable('macro', 'function', 'transform'),
  is_markup_output: (value) => value instanceof Markup,
  is_node: () => false,
}
