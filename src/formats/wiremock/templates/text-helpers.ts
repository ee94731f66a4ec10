import type { Helper } from '../../../languages/handlebars/dialect'
import { formatNumber, localPattern } from '../../../languages/java/number-format'
import { STRING_METHODS } from '../../../languages/java/string-methods'
import { javaTrim } from '../../../languages/java/value'
import type { TemplateScope } from '../../templating/helpers'
import { subjectOf } from './data-helpers'
import { isTruthy, printValue, toDecimal, toInteger, type Helpers } from './values'

function onText(
  change: (text: string, args: unknown[], hash: Record<string, unknown>) => string,
): Helper<TemplateScope> {
  return (call) => {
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
    /%(?:(\d+)\$)?([-0,]*)(\d{0,4})(?:\.(\d{1,2}))?([a-zA-Z%])/g,
    (token, index, flags: string, width, places, kind: string) => {
      if (kind === '%' || kind === 'n') return kind === 'n' ? '\n' : kind
      if (!'sSdf'.includes(kind)) throw new Error(`${token} is not supported in stringFormat`)
      const value = args[index ? Number(index) - 1 : next++]
      const fraction = kind === 'f' && places !== '0' ? `.${'0'.repeat(Number(places ?? 6))}` : ''
      const text = 'df'.includes(kind)
        ? formatNumber(toDecimal(value), (flags.includes(',') ? '#,##0' : '0') + fraction, { rounding: 'half-up' })
        : printValue(value)
      const cased = kind === 'S' ? text.toUpperCase() : text
      return flags.includes('-')
        ? cased.padEnd(Number(width))
        : cased.padStart(Number(width), flags.includes('0') ? '0' : ' ')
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
  numberFormat: ({ args: [value, format = 'default', localeName = 'en_US'], hash }) => {
    const locale = printValue(localeName).replaceAll('_', '-')
    const style = printValue(format)
    let pattern =
      style === 'currency' || style === 'percent'
        ? localPattern(style, locale)
        : style === 'integer'
          ? '#,##0'
          : style === 'default'
            ? '#,##0.###'
            : style
    if (hash.groupingUsed === false) pattern = pattern.replace('#,##', '')
    if (hash.minimumIntegerDigits !== undefined)
      pattern = pattern.replace(/[#,]*0+/, '0'.repeat(toInteger(hash.minimumIntegerDigits)))
    pattern = pattern.replace(/(0+)(?:\.(0*)(#*))?/, (_, whole: string, zeros: string = '', optional: string = '') => {
      const most = toInteger(hash.maximumFractionDigits ?? zeros.length + optional.length)
      const fraction = '0'
        .repeat(toInteger(hash.minimumFractionDigits ?? Math.min(zeros.length, most)))
        .padEnd(most, '#')
      return fraction ? `${whole}.${fraction}` : whole
    })
    const rounding = (['half-up', 'floor', 'ceiling', 'down'] as const).find(
      (mode) => mode === printValue(hash.roundingMode).toLowerCase().replace('_', '-'),
    )
    return formatNumber(toDecimal(value), pattern, { locale, rounding })
  },
}
