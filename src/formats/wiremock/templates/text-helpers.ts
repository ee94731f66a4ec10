import type { Helper } from '../../../languages/handlebars/dialect'
import { formatNumber } from '../../../languages/java/number-format'
import { STRING_METHODS } from '../../../languages/java/string-methods'
import { javaTrim } from '../../../languages/java/value'
import type { TemplateScope } from '../../templating/helpers'
import { subjectOf } from './data-helpers'
import { isTruthy, printValue, toDecimal, toInteger, type Helpers } from './values'

function onText(
  change: (text: string, args: unknown[], hash: Record<string, unknown>) => string,
): Helper<TemplateScope> {
  return (call) => {
    // Given nothing, a helper answers with its second argument.
    if (!call.block && !isTruthy(call.args[0])) return printValue(call.args[1])
    if (call.hash.size !== undefined) call.budget.allow(toInteger(call.hash.size))
    return change(subjectOf(call), call.args.slice(1), call.hash)
  }
}

const fillerOf = (hash: Record<string, unknown>): string => printValue(hash.pad ?? ' ')

function wordWrap(text: string, width: number): string {
  const lines: string[] = []
  for (const word of text.split(' ').filter(Boolean)) {
    if (lines.length > 0 && lines.at(-1)!.length + word.length < width) lines.push(`${lines.pop()} ${word}`)
    else lines.push(word)
  }
  return lines.join('\n')
}

function stringFormat(format: string, args: unknown[]): string {
  let next = 0
  return format.replace(
    /%(?:(\d+)\$)?([-+0,]*)(\d{0,4})(?:\.(\d{1,2}))?([a-zA-Z%])/g,
    (token, index, flags: string, width, places, kind: string) => {
      if (kind === '%' || kind === 'n') return kind === 'n' ? '\n' : kind
      const value = args[index ? Number(index) - 1 : next++]
      const fraction = kind === 'f' && places !== '0' ? `.${'0'.repeat(Number(places ?? 6))}` : ''
      const decimal = (): string =>
        (flags.includes('+') && toDecimal(value).sign >= 0 ? '+' : '') +
        formatNumber(toDecimal(value), (flags.includes(',') ? '#,##0' : '0') + fraction, { rounding: 'half-up' })
      const conversions: Record<string, () => string> = {
        s: () => printValue(value).slice(0, Number(places ?? Infinity)),
        b: () => String((value ?? false) !== false),
        x: () => toInteger(value).toString(16),
        o: () => toInteger(value).toString(8),
        d: decimal,
        f: decimal,
      }
      const text = conversions[kind.toLowerCase()]?.()
      if (text === undefined) throw new Error(`${token} is not supported in stringFormat`)
      const cased = /[A-Z]/.test(kind) ? text.toUpperCase() : text
      if (flags.includes('-')) return cased.padEnd(Number(width))
      if (!flags.includes('0')) return cased.padStart(Number(width))
      return cased.replace(/^[+-]?/, (sign) => sign + '0'.repeat(Math.max(0, Number(width) - cased.length)))
    },
  )
}

export const TEXT_HELPERS: Helpers = {
  trim: onText(javaTrim),
  upper: onText((text) => text.toUpperCase()),
  lower: onText((text) => text.toLowerCase()),
  capitalizeFirst: onText((text) => text.replace(/^./, (first) => first.toUpperCase())),
  capitalize: onText((text, _, { fully }) =>
    (fully ? text.toLowerCase() : text).replace(/(?<=^|\s)\S/g, (first) => first.toUpperCase()),
  ),
  abbreviate: onText((text, [width]) =>
    text.length > toInteger(width) ? `${text.slice(0, toInteger(width) - 3)}...` : text,
  ),
  cut: onText((text, [part = ' ']) => text.replaceAll(printValue(part), '')),
  replace: onText((text, [part, replacement]) => text.replaceAll(printValue(part), () => printValue(replacement))),
  substring: onText(
    (text, [start, end = text.length]) => STRING_METHODS.substring!(text, toInteger(start), toInteger(end)) as string,
  ),
  slugify: onText((text) =>
    text
      .trim()
      .replace(/[^\p{L}\s]/gu, '')
      .replace(/\s/g, '-')
      .toLowerCase(),
  ),
  stripTags: onText((text) => text.replace(/<[^<>]*>/g, '')),
  ljust: onText((text, _, hash) => text.padEnd(toInteger(hash.size), fillerOf(hash))),
  rjust: onText((text, _, hash) => text.padStart(toInteger(hash.size), fillerOf(hash))),
  center: onText((text, _, hash) =>
    text
      .padStart((toInteger(hash.size) + text.length) >> 1, fillerOf(hash))
      .padEnd(toInteger(hash.size), fillerOf(hash)),
  ),
  wordWrap: onText((text, [width]) => wordWrap(text, toInteger(width))),
  stringFormat: onText(stringFormat),
  defaultIfEmpty: ({ args: [value, fallback = ''] }) => (isTruthy(value) ? value : fallback),
  yesno: ({ args: [value], hash }) =>
    value === undefined || value === null ? (hash.maybe ?? 'maybe') : value ? (hash.yes ?? 'yes') : (hash.no ?? 'no'),
  join: ({ args, hash }) => {
    const [items, separator] = Array.isArray(args[0])
      ? [args[0] as unknown[], args[1]]
      : [args.slice(0, -1), args.at(-1)]
    return printValue(hash.prefix) + items.map(printValue).join(printValue(separator)) + printValue(hash.suffix)
  },
}
