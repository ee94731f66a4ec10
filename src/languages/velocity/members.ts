import { own } from '../../basics/json'
import { STRING_METHODS } from '../java/string-methods'
import {
  compareNumbers,
  isJavaNumber,
  javaEquals,
  javaText,
  toDouble,
  type JavaMap,
  type JavaNumber,
  type JavaValue,
} from '../java/value'
import { fitsStringMethod, JAVA_METHODS } from './signatures'

type Method<Target> = (target: Target, ...args: JavaValue[]) => JavaValue

/** Such as `$foreach`: its fields read as properties and through getters. */
export class Bean extends Map<string, JavaValue> {}

/** An entry of a map, which prints as `key=value`. */
class Entry extends Bean {}

function position(list: JavaValue[], index: JavaValue | undefined, extra: number = 0): number {
  const value = Number(index)
  if (!(value >= 0 && value < list.length + extra))
    throw new Error(`Index ${javaText(index)} is out of bounds for a length of ${list.length}`)
  return value
}

const indexIn = (list: JavaValue[], item: JavaValue | undefined): number =>
  list.findIndex((member) => javaEquals(member, item))

// A method that returns nothing in Java prints as empty.
const LIST_METHODS: Record<string, Method<JavaValue[]>> = {
  size: (list) => BigInt(list.length),
  isEmpty: (list) => list.length === 0,
  get: (list, index) => (typeof index === 'bigint' ? list[position(list, index)]! : null),
  contains: (list, item) => indexIn(list, item) !== -1,
  containsAll: (list, items) => Array.isArray(items) && items.every((item) => indexIn(list, item) !== -1),
  indexOf: (list, item) => BigInt(indexIn(list, item)),
  lastIndexOf: (list, item) => BigInt(list.findLastIndex((member) => javaEquals(member, item))),
  subList: (list, from, to) => list.slice(position(list.slice(0, position(list, to, 1)), from, 1), Number(to)),
  add: (list, ...args) => {
    if (args.length < 2) return list.push(args[0] ?? null) > 0
    list.splice(position(list, args[0], 1), 0, args[1]!)
    return ''
  },
  addAll: (list, items) => Array.isArray(items) && list.length < list.push(...items),
  set: (list, index, item = null) => list.splice(position(list, index), 1, item)[0]!,
  remove: (list, item) => {
    if (typeof item === 'bigint') return list.splice(position(list, item), 1)[0]!
    return indexIn(list, item) !== -1 && list.splice(indexIn(list, item), 1).length > 0
  },
  clear: (list) => (list.splice(0), ''),
}

const MAP_METHODS: Record<string, Method<JavaMap>> = {
  size: (map) => BigInt(map.size),
  isEmpty: (map) => map.size === 0,
  get: (map, key) => map.get(javaText(key)) ?? null,
  getOrDefault: (map, key, fallback = null) => map.get(javaText(key)) ?? fallback,
  containsKey: (map, key) => map.has(javaText(key)),
  containsValue: (map, value) => indexIn([...map.values()], value) !== -1,
  keySet: (map) => [...map.keys()],
  values: (map) => [...map.values()],
  entrySet: (map) => [...map].map(([key, value]) => new Entry(Object.entries({ key, value }))),
  put: (map, key, value = null) => {
    const old = map.get(javaText(key)) ?? null
    map.set(javaText(key), value)
    return old
  },
  putIfAbsent: (map, key, value = null) => map.get(javaText(key)) ?? (map.set(javaText(key), value), null),
  putAll: (map, other) => {
    if (other instanceof Map) for (const [key, value] of other) map.set(key, value)
    return ''
  },
  remove: (map, key) => {
    const old = map.get(javaText(key)) ?? null
    map.delete(javaText(key))
    return old
  },
}

const whole = (number: JavaNumber): bigint =>
  typeof number === 'bigint' ? number : BigInt(Math.trunc(toDouble(number)))

function parseWhole(text: JavaValue | undefined): bigint {
  if (!/^[+-]?\d+$/.test(javaText(text))) throw new Error(`"${javaText(text)}" is no whole number`)
  return BigInt(javaText(text))
}

const NUMBER_METHODS: Record<string, Method<JavaNumber>> = {
  intValue: (number) => BigInt.asIntN(32, whole(number)),
  longValue: whole,
  doubleValue: toDouble,
  compareTo: (number, other) => (isJavaNumber(other) ? BigInt(compareNumbers(number, other)) : null),
  // Templates reach these static methods through any number, as in $n.parseInt($text).
  parseInt: (_, text) => parseWhole(text),
  parseLong: (_, text) => parseWhole(text),
  parseDouble: (_, text) => Number(text),
}

/** `null` if the value has no such method. */
export function callMethod(target: JavaValue, name: string, args: JavaValue[]): JavaValue {
  if (name === 'toString') return textOf(target)
  if (name === 'equals') return javaEquals(target, args[0])
  if (JAVA_METHODS.has(name) && !(typeof target === 'string' && name === 'hashCode'))
    throw new Error(`The method ${name}() is not supported`)
  if (target instanceof Bean)
    return target.get(name.replace(/^(?:get|is)(.)/, (_, first: string) => first.toLowerCase())) ?? null
  if (Array.isArray(target)) return own(LIST_METHODS, name)?.(target, ...args) ?? null
  if (target instanceof Map) return own(MAP_METHODS, name)?.(target, ...args) ?? null
  if (isJavaNumber(target)) return own(NUMBER_METHODS, name)?.(target, ...args) ?? null
  const method = typeof target === 'string' && fitsStringMethod(name, args) && own(STRING_METHODS, name)
  return method ? (method(target, ...args) as JavaValue) : null
}

export function readProperty(target: JavaValue, name: string): JavaValue {
  if (target instanceof Map) return target.get(name) ?? null
  const capitalized = name[0]!.toUpperCase() + name.slice(1)
  if (/^(Class|Bytes)$/.test(capitalized)) return callMethod(target, `get${capitalized}`, [])
  return /^(Empty|Blank)$/.test(capitalized) ? callMethod(target, `is${capitalized}`, []) : null
}

export function textOf(value: JavaValue): string {
  if (Array.isArray(value)) return `[${value.map(textOf).join(', ')}]`
  return value instanceof Entry ? [...value.values()].map(javaText).join('=') : javaText(value)
}
