import { own } from '../../../basics/json'
import { isCollection, isTruthy, printValue, toInteger, type Helpers } from './values'

/** Handlebars' own helpers as its Java port has them, with other truth values and more `@names`. */
export const BLOCK_HELPERS: Helpers = {
  if: ({ args: [value], block, otherwise, context }) => (isTruthy(value) ? block?.(context) : otherwise()),
  unless: ({ args: [value], block, otherwise, context }) => (isTruthy(value) ? otherwise() : block?.(context)),
  with: ({ args: [value], block, otherwise }) => (isTruthy(value) ? block?.(value, {}, [value]) : otherwise()),
  each: ({ args: [value], hash, block, otherwise }) => {
    const isList = Array.isArray(value)
    const entries = isList ? [...value.entries()] : isCollection(value) ? Object.entries(value) : []
    if (entries.length === 0) return otherwise()
    const base = toInteger(hash.base ?? 0)
    const rounds = entries.map(([name, item]: [string | number, unknown], position) => {
      const index = base + position
      const key = isList ? index : name
      const ends = { first: position === 0 ? 'first' : '', last: position === entries.length - 1 ? 'last' : '' }
      const counts = { odd: index % 2 ? 'odd' : '', even: index % 2 ? '' : 'even', index_1: index + 1 }
      return block?.(item, { key, index, ...ends, ...(isList && counts) }, [item, key])
    })
    return rounds.join('')
  },
  // What is not found gives the collection itself.
  lookup: ({ args: [collection, path] }) => {
    const step = (parent: unknown, name: string): unknown => own(Object(parent) as Record<string, unknown>, name)
    return printValue(path).split('.').reduce(step, collection) ?? collection
  },
}
