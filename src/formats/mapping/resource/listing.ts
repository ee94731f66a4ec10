import { isJsonObject, jsonText, type Json, type JsonObject } from '../../../basics/json'
import { naturalOrder } from '../../../basics/order'
import { isNumber, valuesAt } from './items'
import { RequestError } from './request-error'

export type Listing = { items: JsonObject[]; total: number; page: number; pages: number }

type Test = (item: JsonObject) => boolean

const ALWAYS_CONTROLS = /^(sort|limit|offset)$/
const CONTROLS = /^(page|per_page|pageSize|_page|_limit|_per_page|_start|_end|_sort|_order|_embed|_)$/
const PAGE_SIZE = 10

/** Whether any value of a field passes, by the ending of a parameter's name. */
const ENDINGS: Record<string, (value: Json, wanted: string) => boolean> = {
  like: (value, wanted) => isLike(jsonText(value), wanted),
  gte: (value, wanted) => compareWith(value, wanted) >= 0,
  lte: (value, wanted) => compareWith(value, wanted) <= 0,
  gt: (value, wanted) => compareWith(value, wanted) > 0,
  lt: (value, wanted) => compareWith(value, wanted) < 0,
}

/** Filters, sorts and pages as the query says. A name that is a field always filters. */
export function list(
  all: readonly JsonObject[],
  query: URLSearchParams,
  isField: (name: string) => boolean,
  onUnknown: (name: string) => void,
): Listing {
  const isControl = (name: string): boolean => ALWAYS_CONTROLS.test(name) || (CONTROLS.test(name) && !isField(name))
  const tests = [...new Set(query.keys())]
    .filter((name) => !isControl(name))
    .map((name) => filterOf(name, query.getAll(name), isField, onUnknown))
  const items = all.filter((item) => tests.every((test) => test(item)))
  const given = (...names: string[]): string | undefined => names.find((name) => query.get(name) && isControl(name))
  const count = (...names: string[]): number | undefined => countIn(query, given(...names))

  sort(items, query.get(given('sort', '_sort') ?? 'sort') ?? '', given('_order') && query.get('_order')!)
  const page = count('page', '_page')
  const size =
    count('limit', 'per_page', 'pageSize', '_limit', '_per_page') ?? (page === undefined ? Infinity : PAGE_SIZE)
  const start = count('offset', '_start') ?? (page === undefined || page < 2 ? 0 : (page - 1) * size)
  return {
    items: items.slice(start, count('_end') ?? start + size),
    total: items.length,
    page: page ?? Math.floor(start / (size || 1)) + 1,
    pages: Math.max(1, Math.ceil(items.length / (size || Infinity))),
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

function withItemsOfLists(item: JsonObject, name: string): Json[] {
  return valuesAt(item, name).flatMap((value) => (Array.isArray(value) ? [value, ...value] : [value]))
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

function sort(items: JsonObject[], fields: string, orders: string = ''): void {
  for (const [index, written] of [...fields.split(',').entries()].reverse()) {
    const field = written.replace(/^-/, '')
    const sign = written !== field || orders.split(',')[index]?.toLowerCase() === 'desc' ? -1 : 1
    if (field) items.sort((a, b) => compare(valuesAt(a, field)[0], valuesAt(b, field)[0]) * sign)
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
