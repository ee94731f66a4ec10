import { JavaRegex, type RegexMatch } from '../../java-regex'
import { Decimal } from '../../java/decimal'
import { parseJavaJson } from '../../java/json'
import { STRING_METHODS } from '../../java/string-methods'
import { javaTrim } from '../../java/value'
import { ESCAPERS, javaString, scriptString, urlEscape } from '../escapes'
import { booleanText, toText } from '../formatting'
import { languageTag } from '../settings'
import { asInteger, asString, Blend, Callable, type Value } from '../values'
import { forType, type BuiltIn } from './built-in'
import { truncate } from './truncate'

type StringBuiltIn = BuiltIn<string>

/** What to look for, under the flags r (regex), i, m, s and c. */
function searchFor(part: Value | undefined, flagsValue: Value = ''): JavaRegex {
  const flags = asString(flagsValue)
  const pattern = flags.includes('r') ? asString(part) : JavaRegex.quote(asString(part))
  return new JavaRegex(
    pattern,
    (flags.includes('r') ? flags.replace(/[^imsc]/g, '') : flags.includes('i') ? 'iu' : '').replace('c', 'x'),
  )
}

function keep(side: 'before' | 'after', which: 'first' | 'last'): StringBuiltIn {
  return (text, [part, flags]) => {
    if (/^[^r]*[msc][^r]*$/.test(asString(flags ?? ''))) throw new Error('The flags m, s and c need the flag r')
    const search = searchFor(part, flags)
    const at = search.literal !== undefined && which === 'last' ? text.lastIndexOf(search.literal) : undefined
    const match =
      at === undefined
        ? [...search.findAll(text)].at(which === 'first' ? 0 : -1)
        : at === -1
          ? undefined
          : { index: at, groups: [search.literal] }
    if (!match) return side === 'before' ? text : ''
    return side === 'before' ? text.slice(0, match.index) : text.slice(match.index + match.groups[0]!.length)
  }
}

function pad(side: 'left' | 'right'): StringBuiltIn {
  return (text, [length, fillerValue = ' '], { budget }) => {
    const [width, filler] = [asInteger(length), asString(fillerValue)]
    if (filler === '') throw new Error('The padding cannot be empty')
    budget.allow(width)
    // The filler lies under the whole width, and the text covers part of it.
    return side === 'left' ? text.padStart(width, filler) : text + ''.padEnd(width, filler).slice(text.length)
  }
}

const url =
  (keepsSlash: boolean): StringBuiltIn =>
  (text, [charset], { settings }) =>
    urlEscape(
      text,
      charset === undefined ? settings.url_escaping_charset || settings.output_encoding : asString(charset),
      keepsSlash,
    )

const groupsOf = (match: RegexMatch): Value[] => match.groups.map((group) => group ?? '')

export const STRING_BUILT_INS: Record<string, BuiltIn> = forType((value, { settings }) => toText(value, settings), {
  length: (text) => BigInt(text.length),
  upper_case: (text, _, { settings }) => text.toLocaleUpperCase(languageTag(settings)),
  lower_case: (text, _, { settings }) => text.toLocaleLowerCase(languageTag(settings)),
  cap_first: (text) => text.replace(/\S/, (first) => (first.toUpperCase().length === 1 ? first.toUpperCase() : first)),
  uncap_first: (text) => text.replace(/\S/, (first) => first.toLowerCase()),
  capitalize: (text) => text.replace(/[^ \t\r\n]+/g, (word) => word[0]!.toUpperCase() + word.slice(1).toLowerCase()),
  trim: javaTrim,
  chop_linebreak: (text) => text.replace(/(\r\n?|\n)$/, ''),
  contains: (text, [part]) => text.includes(asString(part)),
  starts_with: (text, [part]) => text.startsWith(asString(part)),
  ends_with: (text, [part]) => text.endsWith(asString(part)),
  index_of: (text, [part, from = 0n]) => BigInt(text.indexOf(asString(part), asInteger(from))),
  last_index_of: (text, [part, from = BigInt(text.length)]) =>
    asInteger(from) < 0 ? -1n : BigInt(text.lastIndexOf(asString(part), asInteger(from))),
  substring: (text, [start, end = BigInt(text.length)]) =>
    STRING_METHODS.substring!(text, asInteger(start), asInteger(end)) as string,
  left_pad: pad('left'),
  right_pad: pad('right'),
  keep_before: keep('before', 'first'),
  keep_before_last: keep('before', 'last'),
  keep_after: keep('after', 'first'),
  keep_after_last: keep('after', 'last'),
  remove_beginning: (text, [part]) => (text.startsWith(asString(part)) ? text.slice(asString(part).length) : text),
  remove_ending: (text, [part]) =>
    text.endsWith(asString(part)) ? text.slice(0, text.length - asString(part).length) : text,
  ensure_starts_with: (text, [part, prefix, flags = prefix === undefined ? '' : 'r']) =>
    searchFor(part, flags).find(text)?.index === 0 ? text : asString(prefix ?? part) + text,
  ensure_ends_with: (text, [part]) => (text.endsWith(asString(part)) ? text : text + asString(part)),
  word_list: (text) => text.split(/[ \t\n\r\f]+/).filter(Boolean),
  split: (text, [part, flags = '']) => {
    if (asString(flags).includes('r')) return searchFor(part, flags).split(text)
    return part === '' ? text.split('') : searchFor(part, flags).split(text, -1)
  },
  replace: (text, [part, replacement, flagsValue = ''], { budget }) => {
    const flags = asString(flagsValue)
    const expansion = flags.includes('r') ? asString(replacement) : asString(replacement).replace(/[\\$]/g, '\\$&')
    const result = searchFor(part, flags).replace(text, expansion, flags.includes('f') ? 1 : Infinity)
    budget.allow(result.length)
    return result
  },
  matches: (text, [pattern, flags = '']) => {
    const regex = searchFor(pattern, `${asString(flags)}r`)
    const whole = regex.matchWhole(text)
    const sequence = [...regex.findAll(text)].map(
      (match) => new Blend({ string: match.groups[0]!, groups: () => groupsOf(match) }),
    )
    return new Blend({
      boolean: whole !== undefined,
      sequence,
      groups: () => (whole ? groupsOf(whole) : Array<Value>(regex.groupCount + 1).fill(null)),
    })
  },
  ...Object.fromEntries(
    ['', '_c', '_w'].map((mode): [string, StringBuiltIn] => [
      `truncate${mode}`,
      (text, [length, terminator, terminatorLength]) =>
        truncate(
          text,
          asInteger(length),
          mode,
          terminator === undefined ? undefined : asString(terminator),
          terminatorLength === undefined ? undefined : asInteger(terminatorLength),
        ),
    ]),
  ),
  html: ESCAPERS.HTML!,
  web_safe: ESCAPERS.HTML!,
  xhtml: ESCAPERS.XHTML!,
  xml: ESCAPERS.XML!,
  rtf: ESCAPERS.RTF!,
  json_string: (text) => scriptString(text, true),
  js_string: (text) => scriptString(text, false),
  j_string: javaString,
  url: url(false),
  url_path: url(true),
  number: (text) => {
    const special = { INF: Infinity, Infinity, '-INF': -Infinity, '-Infinity': -Infinity, NaN }[text]
    const number = Decimal.parse(text) ?? special
    if (!(number instanceof Decimal) && typeof number !== 'number') throw new Error(`"${text}" is no number`)
    return number
  },
  boolean: (text, _, { settings }) => {
    const truth = [true, false].find((value) => text === String(value) || text === booleanText(value, settings))
    if (truth === undefined) throw new Error(`"${text}" is no boolean`)
    return truth
  },
  eval: (text, _, environment) => environment.runtime.evaluateSource(text, environment),
  eval_json: (text, _, { budget }) => parseJavaJson(text, { strict: true, nesting: budget.limits.nesting }) as Value,
  interpret: (text, _, environment) =>
    new Callable('transform', { transform: (body) => environment.runtime.renderSource(text, environment) + body() }),
})
