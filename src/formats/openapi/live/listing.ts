import { isRecord, jsonText } from '../../../basics/json'
import { AFTER, OFFSET, PAGE_NUMBER, PAGE_SIZE } from '../../store/paging'
import type { Api, Node } from '../api'
import { flatten } from '../flatten'

export interface Page<Item> {
  items: Item[]
  /** For an envelope, by the names that they commonly have there. */
  facts: Node
}

/** The default size of a page, where a client has a way to ask for the next. */
export function usualSize(api: Api, parameters: readonly Node[]): number {
  const named = (pattern: RegExp): Node | undefined => parameters.find(({ name }) => pattern.test(String(name)))
  const size = flatten(api, named(PAGE_SIZE)?.schema ?? named(PAGE_SIZE)).default
  return typeof size === 'number' && size > 0 && (named(PAGE_NUMBER) ?? named(OFFSET)) ? size : Infinity
}

/** Filters and pages by those parameters that the operation documents. `pairs` holds only such. */
export function pageOf<Item extends { key: string; value(): unknown }>(
  all: readonly Item[],
  pairs: readonly [string, string][],
  isProperty: (name: string) => boolean,
  firstPage: number,
  defaultSize: number,
): Page<Item> {
  const given = (pattern: RegExp): string | undefined =>
    pairs.find(([name]) => pattern.test(name) && !isProperty(name))?.[1]
  const count = (pattern: RegExp): number | undefined =>
    /^\d+$/.test(given(pattern) ?? '') ? Number(given(pattern)) : undefined
  const filters = [...new Set(pairs.map(([name]) => name))].filter(isProperty).map((name) => {
    const wanted = pairs.filter(([key]) => key === name).flatMap(([, value]) => [value, ...value.split(',')])
    return (item: Item): boolean => {
      const value = item.value()
      const actual = [isRecord(value) ? (value[name] ?? []) : []].flat()
      const texts = actual.flatMap((each) => (isRecord(each) ? Object.values(each) : [each])).map(jsonText)
      return wanted.some((text) => /^(all|any|\*)$/.test(text) || texts.includes(text))
    }
  })
  const found = all.filter((item) => filters.every((passes) => passes(item)))
  const [size = defaultSize, page] = [count(PAGE_SIZE), count(PAGE_NUMBER)]
  const afterKey = found.findIndex(({ key }) => key === given(AFTER)) + 1
  const start = count(OFFSET) ?? (page === undefined || page <= firstPage ? afterKey : (page - firstPage) * size)
  const items = found.slice(start, start + size)
  const hasMore = start + size < found.length
  const pages = Math.max(1, Math.ceil(found.length / size))
  const named = (value: unknown, names: string): [string, unknown][] => names.split(' ').map((name) => [name, value])
  const facts = Object.fromEntries([
    ...named(
      found.length,
      'total total_count totalCount count totalItems total_items totalElements totalResults total_results',
    ),
    ...named(hasMore, 'has_more hasMore hasNext has_next hasNextPage'),
    ...named(page ?? firstPage, 'page current_page currentPage pageNumber'),
    ...named(pages, 'pages total_pages totalPages'),
    ...named(
      Number.isFinite(size) ? size : Math.max(found.length, 1),
      'limit size per_page perPage pageSize page_size',
    ),
    ...named(Number.isFinite(start) ? start : 0, 'offset'),
  ])
  return { items, facts }
}
