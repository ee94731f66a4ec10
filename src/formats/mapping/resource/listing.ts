import { isJsonObject, jsonText, type Json, type JsonObject } from '../../../basics/json'
import { naturalOrder } from '../../../basics/order'
import { isNumber, valuesAt, withItemsOfLists } from '../../store/items'
import { AFTER, OFFSET, PAGE_NUMBER, PAGE_SIZE } from '../../store/paging'
import { RequestError } from '../../store/request-error'

/** A query sees only the `visible` part of an item. */
type Entry = { item: JsonObject; visible: JsonObject }

export type Listing = { entries: Entry[]; total: number; page: number; pages: number }

interface Fields {
  isField(name: string): boolean
  onUnknown(name: string): void
  keyOf(item: JsonObject): string
}

type Test = (item: JsonObject) => boolean

const ALWAYS_CONTROLS = /^(sort|limit|offset)$/
const CONTROLS = /^(page|per_page|pageSize|_page|_limit|_per_page|_start|_end|_sort|_order|_embed|_)$/
const USUAL_SIZE = 10

/** Whether any value of a field passes, by the ending of a parameter's name. */
const ENDINGS: Record<string, (value: Json, wanted: string) => boolean> = {
  like: (value, wanted) => isLike(jsonText(value), wanted),
  gte: (value, wanted) => compareWith(value, wanted) >= 0,
  lte: (value, wanted) => compareWith(value, wanted) <= 0,
  gt: (value, wanted) => compareWith(value, wanted) > 0,
  lt: (value, wanted) => compareWith(value, wanted) < 0,
}

/** Filters, sorts and pages as the query says. A name that is a field always filters. */
export function list(all: readonly Entry[], query: URLSearchParams, { isField, onUnknown, keyOf }: Fields): Listing {
  const names = [...new Set(query.keys())]
  // The rarer names may also be filters on a field that no item has yet, so they count only with a value that pages.
  const pages = (name: string, value: string): boolean =>
    AFTER.test(name)
      ? all.some(({ item }) => keyOf(item) === value)
      : [PAGE_SIZE, PAGE_NUMBER, OFFSET].some((pattern) => pattern.test(name)) && /^\d+$/.test(value)
  const controls = names.filter(
    (name) => ALWAYS_CONTROLS.test(name) || ((CONTROLS.test(name) || pages(name, query.get(name)!)) && !isField(name)),
  )
  const tests = names
    .filter((name) => !controls.includes(name))
    .map((name) => filterOf(name, query.getAll(name), isField, onUnknown))
  const entries = all.filter(({ visible }) => tests.every((test) => test(visible)))
  const given = (...wanted: string[]): string | undefined =>
    wanted.find((name) => query.get(name) && controls.includes(name))
  const like = (pattern: RegExp): string[] => controls.filter((name) => pattern.test(name))
  const count = (...wanted: string[]): number | undefined => countIn(query, given(...wanted))

  sort(entries, query.get(given('sort', '_sort') ?? 'sort') ?? '', given('_order') && query.get('_order')!)
  const page = count('page', '_page', ...like(PAGE_NUMBER))
  const size =
    count('limit', 'per_page', 'pageSize', '_limit', '_per_page', ...like(PAGE_SIZE)) ??
    (page === undefined ? Infinity : USUAL_SIZE)
  const [after] = like(AFTER).map((name) => entries.findIndex(({ item }) => keyOf(item) === query.get(name)) + 1)
  const start =
    count('offset', '_start', ...like(OFFSET)) ?? (page === undefined || page < 2 ? (after ?? 0) : (page - 1) * size)
  return {
    entries: entries.slice(start, count('_end') ?? start + size),
    total: entries.length,
    page: page ?? Math.floor(start / (size || 1)) + 1,
    pages: Math.max(1, Math.ceil(entries.length / (size || Infinity))),
  }
}

function filterOf(
  name: string,
  wanted: string[],
  isField: (name: string) => boolean,
  onUnknown: (name: string) => void,
): Test {
  const equals =
    (field: string): Test =>
    (item) =>
      withItemsOfLists(item, field).some((value) => wanted.includes(jsonText(value)))
  if (isField(name)) return equals(name)
  if (name === 'q') return (item) => wanted.every((text) => holdsText(item, text.toLowerCase()))
  const [, field = name, ending = ''] = /^(.+)_(like|gte|lte|gt|lt|ne)$/.exec(name) ?? []
  if (!isField(field)) onUnknown(name)
  if (ending === '') return equals(name)
  if (ending === 'ne') return (item) => !equals(field)(item)
  return (item) =>
    valuesAt(item, field)
      .flat()
      .some((value) => wanted.some((text) => ENDINGS[ending]!(value, text)))
}

function holdsText(value: Json, lowerCase: string): boolean {
  if (Array.isArray(value) || isJsonObject(value))
    return Object.values(value).some((part) => holdsText(part, lowerCase))
  return value !== null && String(value).toLowerCase().includes(lowerCase)
}

/** Text in any letter case, with `^` and `$` for its ends. It comes from a request, so it is no regex. */
function isLike(text: string, wanted: string): boolean {
  const [, start, part = '', end] = /^(\^)?(.*?)(\$)?$/s.exec(wanted.toLowerCase())!
  return `\0${text.toLowerCase()}\0`.includes(`${start ? '\0' : ''}${part}${end ? '\0' : ''}`)
}

function compareWith(value: Json, wanted: string): number {
  if (value === null || (isNumber(value) && Number.isNaN(Number(wanted)))) return NaN
  return isNumber(value) ? naturalOrder<number | bigint>(value, Number(wanted)) : naturalOrder(jsonText(value), wanted)
}

function sort(entries: Entry[], fields: string, orders: string = ''): void {
  for (const [index, written] of [...fields.split(',').entries()].reverse()) {
    const field = written.replace(/^-/, '')
    const sign = written !== field || orders.split(',')[index]?.toLowerCase() === 'desc' ? -1 : 1
    if (field) entries.sort((a, b) => compare(valuesAt(a.visible, field)[0], valuesAt(b.visible, field)[0]) * sign)
  }
}

function compare(left: Json | undefined, right: Json | undefined): number {
  if (left === undefined || right === undefined) return Number(left === undefined) - Number(right === undefined)
  const [a, b] = isNumber(left) && isNumber(right) ? [left, right] : [jsonText(left), jsonText(right)]
  return naturalOrder(a, b)
}

function countIn(query: URLSearchParams, name: string | undefined): number | undefined {
  if (name === undefined) return undefined
  if (!/^\d+$/.test(query.get(name)!)) throw new RequestError(400, `${name} must be a whole number`)
  return Number(query.get(name))
}
