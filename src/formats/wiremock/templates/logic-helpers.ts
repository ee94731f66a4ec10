import { naturalOrder } from '../../../basics/order'
import type { Helper } from '../../../languages/handlebars/dialect'
import { regexOf } from '../../../languages/java-regex'
import { Decimal } from '../../../languages/java/decimal'
import type { TemplateScope } from '../../templating/helpers'
import { isDate } from './date-helpers'
import { Fraction, isTruthy, printValue, toInteger, type Helpers } from './values'

/** A helper that picks a branch as a block, and gives `yes` or `no` inline. */
function condition(holds: (...args: unknown[]) => boolean): Helper<TemplateScope> {
  return ({ args, hash, block, otherwise, context }) => {
    const result = holds(...args)
    if (block) return result ? block(context) : otherwise()
    return result ? (hash.yes ?? true) : (hash.no ?? false)
  }
}

/** WireMock's own conditions never render `{{else}}`. */
function withoutElse(helper: Helper<TemplateScope>): Helper<TemplateScope> {
  return (call) => helper({ ...call, otherwise: () => '' })
}

const isNumber = (value: unknown): boolean =>
  typeof value === 'number' || typeof value === 'bigint' || value instanceof Fraction

function order(left: unknown, right: unknown): number {
  if (isDate(left) && isDate(right)) return left.time - right.time
  const [a, b] = [printValue(left), printValue(right)]
  const [x, y] = [Decimal.parse(a), Decimal.parse(b)]
  return (isNumber(left) || isNumber(right)) && x && y ? x.compare(y) : naturalOrder(a, b)
}

// As in Java, a query parameter, which is a list, equals no text.
function areEqual(left: unknown, right: unknown): boolean {
  if ((isNumber(left) && isNumber(right)) || (isDate(left) && isDate(right))) return order(left, right) === 0
  return Array.isArray(left) && Array.isArray(right)
    ? left.join('\0') === right.join('\0')
    : (left ?? null) === (right ?? null)
}

export const LOGIC_HELPERS: Helpers = {
  eq: condition(areEqual),
  neq: condition((left, right) => !areEqual(left, right)),
  gt: condition((left, right) => order(left, right) > 0),
  gte: condition((left, right) => order(left, right) >= 0),
  lt: condition((left, right) => order(left, right) < 0),
  lte: condition((left, right) => order(left, right) <= 0),
  and: condition((...args) => args.every(isTruthy)),
  or: condition((...args) => args.some(isTruthy)),
  not: condition((value) => !isTruthy(value)),
  contains: withoutElse(
    condition((whole, part) =>
      Array.isArray(whole)
        ? whole.some((item) => areEqual(item, part))
        : whole !== undefined && whole !== null && printValue(whole).includes(printValue(part)),
    ),
  ),
  matches: withoutElse(condition((text, pattern) => regexOf(printValue(pattern)).matches(printValue(text)))),
  isEven: ({ args: [number, word = 'even'] }) => (isNumber(number) && toInteger(number) % 2 === 0 ? word : null),
  isOdd: ({ args: [number, word = 'odd'] }) => (isNumber(number) && toInteger(number) % 2 !== 0 ? word : null),
  stripes: ({ args: [number, even = 'even', odd = 'odd'] }) => (toInteger(number) % 2 === 0 ? even : odd),
}
