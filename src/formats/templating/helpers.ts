import { isThenable } from '../../basics/non-data'
import { jsonText, mapValues, numberOf, stringifyJson } from '../../basics/json'
import { decodeText, toBase64, toBytes } from '../../basics/text'
import type { Random } from '../../engine/random'
import type { RequestView } from '../../engine/request-view'
import type { Helper } from '../../languages/handlebars/dialect'
import { Decimal } from '../../languages/java/decimal'
import { xmlOf, xpathLanguage } from '../matching/body-views'
import { shiftedDate, shownDate } from './dates'

export interface TemplateScope {
  request: RequestView
  random: Random
}

/** What `toJson` gives: text that needs no more escaping in a JSON body. */
export class JsonText {
  constructor(readonly text: string) {}
}

export function printValue(value: unknown): string {
  if (value === undefined || value === null) return ''
  if (value instanceof JsonText) return value.text
  return Array.isArray(value) && value.every((item) => typeof item !== 'object') ? value.join(',') : jsonText(value)
}

function toDecimal(value: unknown): Decimal {
  const number = Decimal.parse(printValue(value).trim())
  if (!number)
    throw new Error(`Expected a number in the template, got ${value === undefined ? 'nothing' : stringifyJson(value)}`)
  return number
}

const isMissing = (value: unknown): boolean => value === undefined || value === null
const toNumber = (value: unknown): number => toDecimal(value).toNumber()

// In decimals, so that 0.1 and 0.2 make 0.3 and long integers keep their digits.
function arithmetic(operation: 'plus' | 'minus' | 'times'): Helper<TemplateScope> {
  return ({ args: [left, right] }) => numberOf(toDecimal(left)[operation](toDecimal(right)).toString())
}

function areEqual(left: unknown, right: unknown): boolean {
  if (isMissing(left) || isMissing(right)) return isMissing(left) && isMissing(right)
  const [a, b] = [left, right].map((value) => Decimal.parse(printValue(value)))
  return a && b ? a.compare(b) === 0 : printValue(left) === printValue(right)
}

export const HELPERS: Record<string, Helper<TemplateScope>> = {
  number: ({ args: [value] }) => (isMissing(value) ? null : numberOf(toDecimal(value).toString())),
  toJson: ({ args: [value] }) => new JsonText(stringifyJson(value)),
  default: ({ args: [value, fallback] }) => (isMissing(value) || value === '' ? fallback : value),
  eq: ({ args: [left, right], block, otherwise, context }) =>
    block ? (areEqual(left, right) ? block(context) : otherwise()) : areEqual(left, right),
  add: arithmetic('plus'),
  subtract: arithmetic('minus'),
  multiply: arithmetic('times'),
  upper: ({ args: [value] }) => printValue(value).toUpperCase(),
  lower: ({ args: [value] }) => printValue(value).toLowerCase(),
  base64: ({ args: [value] }) => toBase64(printValue(value)),
  // By way of bytes, since half a surrogate pair would throw.
  urlEncode: ({ args: [value] }) => encodeURIComponent(decodeText(toBytes(printValue(value)))),
  xpath: ({ args: [expression], scope }) => {
    const document = xmlOf(scope.request)
    if (!document) return null
    const { xpathOf, nodeText } = xpathLanguage()
    const result = xpathOf(String(expression)).select(document)
    return Array.isArray(result) ? result[0] && nodeText(result[0]) : result
  },
  uuid: ({ scope }) => scope.random.uuid(),
  int: ({ args: [min, max], scope }) => scope.random.int(Math.ceil(toNumber(min)), Math.floor(toNumber(max))),
  pick: ({ args, scope }) => {
    const choices: unknown[] = args.length === 1 && Array.isArray(args[0]) ? args[0] : args
    return choices[scope.random.int(0, choices.length - 1)]
  },
  now: ({ hash }) => shownDate(Date.now(), mapValues(hash, printValue)),
  date: ({ args: [value], hash }) =>
    isMissing(value) ? null : shiftedDate(printValue(value), mapValues(hash, printValue)),
  repeat: ({ args: [count], block, context, budget }) => {
    if (!block) throw new Error('"repeat" is a block: write {{#repeat 3}}...{{/repeat}}')
    const length = Math.max(0, Math.floor(toNumber(count)))
    budget.allowLoops(length)
    return Array.from({ length }, (_, index) =>
      block(context, { index, first: index === 0, last: index === length - 1 }, [index]),
    ).join('')
  },
}

/** Users' helpers are plain functions of their arguments. */
export function asHelpers<Scope>(
  functions: Readonly<Record<string, (...args: never[]) => unknown>> = {},
): Record<string, Helper<Scope>> {
  return mapValues(functions, (helper, name): Helper<Scope> => ({ args, hash }) => {
    const result = helper(...([...args, hash] as never[]))
    if (!isThenable(result)) return result
    result.then(undefined, () => {})
    throw new Error(`The helper "${name}" is async, which templates cannot wait for. Use a function as the response.`)
  })
}
