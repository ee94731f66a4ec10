import { setOwn } from '../../../basics/json'
import { encodeText } from '../../../basics/encode-text'
import { decodeText, fromBase64, toBase64, toBinaryText, toBytes } from '../../../basics/text'
import type { HelperCall } from '../../../languages/handlebars/dialect'
import { regexOf } from '../../../languages/java-regex'
import { formDecode, formEncode, javaTrim } from '../../../languages/java/value'
import { byName } from './request-model'
import { complaint, isCollection, listOrSingle, printValue, toInteger, type Helpers } from './values'

/** The block's text, or else the first argument's. */
export function subjectOf({ block, context, args }: HelperCall<unknown>): string {
  return block ? block(context) : printValue(args[0])
}

/** Stores a value under a name for the rest of the template, and prints nothing. */
export function assign({ root }: HelperCall<unknown>, name: unknown, value: unknown): string {
  setOwn(root, printValue(name), value)
  return ''
}

/** Changes a copy of a list at `position`, which is `last` unless given. */
function changeAt(position: unknown, last: number, change: (index: number) => unknown[]): unknown {
  const index = position === undefined || position === 'end' ? last : position === 'start' ? 0 : toInteger(position)
  return index < 0 || index > last
    ? complaint('position must be greater than or equal to 0 and less than or equal to the size of the list')
    : change(index)
}

function urlEncode(text: string, charset: string): string {
  return text.replace(/\p{ASCII}+|\P{ASCII}+/gu, (run) =>
    run < '\x80'
      ? formEncode(run)
      : toBinaryText(toBytes(encodeText(run, charset))).replace(
          /[^]/g,
          (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`,
        ),
  )
}

function urlDecode(text: string, charset: string): string {
  return text.replaceAll('+', ' ').replace(/(%[\da-f]{2})+/gi, (run) =>
    decodeText(
      Uint8Array.from(run.slice(1).split('%'), (hex) => parseInt(hex, 16)),
      charset,
    ),
  )
}

const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : [])

export const DATA_HELPERS: Helpers = {
  assign: (call) => assign(call, call.args[0], javaTrim(call.block?.(call.context) ?? '')),
  val: (call) => {
    const { args, hash } = call
    const value = args[0] ?? hash.or ?? hash.default
    return hash.assign === undefined ? value : assign(call, hash.assign, value)
  },
  size: ({ args: [value] }) => {
    if (typeof value === 'string' || Array.isArray(value)) return value.length
    return isCollection(value) ? Object.keys(value).length : null
  },
  range: ({ args, budget }) => {
    if (args.length < 2 || args.some(isCollection))
      return complaint('The range helper requires both lower and upper bounds as integer parameters')
    const [first, last] = args.map(toInteger) as [number, number]
    budget.loop(Math.max(0, last - first))
    return Array.from({ length: last - first + 1 }, (_, index) => first + index)
  },
  array: ({ args }) => args,
  arrayAdd: ({ args: [value, item], hash }) =>
    changeAt(hash.position, listOf(value).length, (index) => listOf(value).toSpliced(index, 0, item)),
  arrayRemove: ({ args: [value], hash }) =>
    changeAt(hash.position, listOf(value).length - 1, (index) => listOf(value).toSpliced(index, 1)),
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
  urlEncode: (call) =>
    (call.hash.decode === true ? urlDecode : urlEncode)(subjectOf(call), printValue(call.hash.encoding ?? 'utf-8')),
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
    const matches = [...regexOf(printValue(pattern)).findAll(printValue(text))]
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
