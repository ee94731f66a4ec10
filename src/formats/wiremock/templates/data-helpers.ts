import { isRecord, setOwn } from '../../../basics/json'
import { decodeText, fromBase64, toBase64 } from '../../../basics/text'
import type { HelperCall } from '../../../languages/handlebars/dialect'
import { JavaRegex } from '../../../languages/java-regex'
import { Decimal } from '../../../languages/java/decimal'
import { formDecode, formEncode } from '../../../languages/java/value'
import { byName } from './request-model'
import { complaint, listOrSingle, printValue, toDecimal, toInteger, type Helpers } from './values'

/** The block's text, or else the first argument's. */
export function subjectOf({ block, context, args }: HelperCall<unknown>): string {
  return block ? block(context) : printValue(args[0])
}

/** Stores a value under a name for the rest of the template, and prints nothing. */
export function assign({ root }: HelperCall<unknown>, name: unknown, value: unknown): string {
  setOwn(root, printValue(name), value)
  return ''
}

const OPERATIONS: Record<string, (left: Decimal, right: Decimal) => Decimal> = {
  '+': (left, right) => left.plus(right),
  '-': (left, right) => left.minus(right),
  '*': (left, right) => left.times(right),
  x: (left, right) => left.times(right),
  '/': (left, right) => left.dividedBy(right, left.scale, 'half-up'),
  '%': (left, right) => left.minus(left.dividedBy(right, 0, 'down').times(right)),
}

function positionIn(list: readonly unknown[], position: unknown, last: number): number {
  const index = position === undefined || position === 'end' ? last : position === 'start' ? 0 : toInteger(position)
  if (index < 0 || index > last) throw new Error(`The position ${index} is outside a list of ${list.length}`)
  return index
}

const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : [])

export const DATA_HELPERS: Helpers = {
  assign: (call) => assign(call, call.args[0], call.block?.(call.context)),
  val: (call) => {
    const { args, hash } = call
    const value = args[0] ?? hash.or ?? hash.default
    return hash.assign === undefined ? value : assign(call, hash.assign, value)
  },
  size: ({ args: [value] }) => {
    if (value === undefined || value === null) return null
    return Array.isArray(value) ? value.length : isRecord(value) ? Object.keys(value).length : printValue(value).length
  },
  math: ({ args: [left, operator, right] }) => {
    if (!Object.hasOwn(OPERATIONS, printValue(operator)))
      return complaint(`${printValue(operator)} is not a valid mathematical operator`)
    const text = OPERATIONS[printValue(operator)]!(toDecimal(left), toDecimal(right)).toString()
    return /^-?\d{1,15}$/.test(text) ? Number(text) : text
  },
  range: ({ args, budget }) => {
    const [first, last] = args.map(toInteger) as [number, number]
    budget.loop(Math.max(0, last - first))
    return Array.from({ length: last - first + 1 }, (_, index) => first + index)
  },
  array: ({ args }) => args,
  arrayAdd: ({ args: [value, item], hash }) =>
    listOf(value).toSpliced(positionIn(listOf(value), hash.position, listOf(value).length), 0, item),
  arrayRemove: ({ args: [value], hash }) =>
    listOf(value).toSpliced(positionIn(listOf(value), hash.position, listOf(value).length - 1), 1),
  arrayJoin: ({ args: [separator, ...rest], hash, block }) => {
    const items = rest.length === 1 && Array.isArray(rest[0]) ? (rest[0] as unknown[]) : rest
    const texts = items.map((item) => (block ? block(item, {}, [item]) : printValue(item)))
    return printValue(hash.prefix) + texts.join(printValue(separator)) + printValue(hash.suffix)
  },
  base64: (call) => {
    const text = subjectOf(call)
    if (call.hash.decode === true) return decodeText(fromBase64(text), 'utf-8')
    return call.hash.padding === false ? toBase64(text).replace(/=+$/, '') : toBase64(text)
  },
  urlEncode: (call) => (call.hash.decode === true ? formDecode : formEncode)(subjectOf(call)),
  formData: (call) => {
    const decode = call.hash.urlDecode === true ? formDecode : String
    const pairs = printValue(call.args[0])
      .split('&')
      .filter(Boolean)
      .map((pair) => pair.split(/=(.*)/s, 2))
    return assign(call, call.args[1], byName(pairs.map(([name = '', value = '']) => [name, decode(value)])))
  },
  regexExtract: (call) => {
    const [text, pattern, name] = call.args
    const matches = [...new JavaRegex(printValue(pattern)).findAll(printValue(text))]
    if (matches.length === 0) return call.hash.default ?? complaint(`Nothing matched ${printValue(pattern)}`)
    if (name === undefined) return matches[0]!.groups[0]
    return assign(
      call,
      name,
      listOrSingle(matches.flatMap(({ groups }) => groups.slice(1).map((group) => group ?? ''))),
    )
  },
  hostname: () => 'localhost',
}
