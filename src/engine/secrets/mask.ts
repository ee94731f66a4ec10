import { messageOf, MockError } from '../../basics/errors'
import { printable } from '../../basics/text'
import type { Exchange } from '../exchange'
import { findInHeader, findInText, STAND_IN } from './find'
import { KnownValues, spellingsOf } from './known-values'
import { kindOf, secretsOf } from './request-secrets'
import { isDistinctive, looksRandom, type SecretRules } from './rules'
import { replaceSpans, spanOf, type Span } from './span'

const COLOUR = new RegExp(`${String.fromCharCode(27)}\\[[\\d;]*m`, 'g')
// What a client sends when its key is not set, which is just what a report must show.
const TELLS_NOTHING = new RegExp(`^(undefined|null|${STAND_IN.source})$`)

/** Enough of a value to tell it from another: `sk_l…9f(32)`. */
function masked(value: string): string {
  if (TELLS_NOTHING.test(value)) return value
  const [head, tail] = value.length >= 20 ? [4, 2] : value.length >= 10 ? [2, 1] : value.length >= 6 ? [1, 0] : [0, 0]
  return `${value.slice(0, head)}…${value.slice(value.length - tail)}(${value.length})`.replace(/["\\]/g, '_')
}

/** Masks what names and shapes mark as secrets in a body. JSON stays JSON. */
export function maskedText(text: string, contentType: string | null | undefined, rules: SecretRules): string {
  const spans = findInText(text, rules, kindOf(contentType, text))
  return replaceSpans(text, spans, ({ value, isNumber }) => (isNumber ? `"${masked(value)}"` : masked(value)))
}

export function maskedHeader(name: string, value: string, rules: SecretRules): string {
  return replaceSpans(value, findInHeader(name, value, rules), (span) => masked(span.value))
}

/** Masks in `text` the secrets of these requests, and whatever else looks like one. */
export function maskSecrets(text: string, exchanges: readonly Exchange[]): string {
  const rules = exchanges[0]?.services.secrets
  const safe = printable(rules ? maskerOf(exchanges, rules)(text) : text)
  for (const { request } of exchanges) request.release()
  return safe
}

/** Runners print a cause too, so one that shows a secret is left out. */
export function maskedError(message: string, cause: unknown, exchange: Exchange): MockError {
  const masker = maskerOf([exchange], exchange.services.secrets)
  // Colours come from an assertion in the user's own handler.
  const mask = (text: string): string => printable(masker(text.replace(COLOUR, '').replaceAll('\r\n', '\n')))
  return new MockError(mask(message), mask(messageOf(cause)) === messageOf(cause) ? { cause } : undefined)
}

export function maskerOf(exchanges: readonly Exchange[], rules: SecretRules): (text: string) => string {
  const secrets = new Map<string, Span>()
  const known = new KnownValues()
  for (const { request } of exchanges) for (const span of secretsOf(request, rules)) secrets.set(span.value, span)
  for (const secret of secrets.values()) known.add(secret)
  const short = [...secrets.keys()].filter((value) => !isDistinctive(value))
  const long = [...secrets.keys()].filter(({ length }) => length > 8)
  return (text) => {
    const spans = [
      ...known.findIn(text),
      ...short.flatMap((value) => asAValue(value, text)),
      ...(text.includes('…') ? long.flatMap((value) => cutShort(value, text)) : []),
      // What a pattern expects is mostly made up, and then it is the best hint that a report has.
      ...[...findInText(text, rules), ...expectedValues(text, rules)].filter(({ value }) => looksRandom(value)),
    ]
    return replaceSpans(text, spans, ({ value }) => masked(value))
  }
}

/** A value such as `admin` is masked only where it stands as one. */
function asAValue(value: string, text: string): Span[] {
  if (value === '') return []
  const spellings = spellingsOf(value, 1).map((each) => each.replace(/\W/g, '\\$&'))
  const regex = new RegExp(
    `(?<=^|["=>:]|(?:Bearer|Basic|Token) |\\n\\r?\\n|\\\\r\\\\n)(?:${spellings.join('|')})(?=["&;<@,}\\\\\\s]|$)`,
    'g',
  )
  return Array.from(text.matchAll(regex), ({ 0: found, index }) => ({ ...spanOf('', found, index), value }))
}

/** A report cuts a long text short, perhaps in the middle of a secret. */
function cutShort(value: string, text: string): Span[] {
  return spellingsOf(value).flatMap((spelling) => {
    const spans: Span[] = []
    const head = spelling.slice(0, 5)
    for (let start = text.indexOf(head); start !== -1; start = text.indexOf(head, start + 1)) {
      let end = start
      while (end < text.length && text[end] === spelling[end - start]) end++
      if (text[end] === '…') spans.push({ name: '', value, start, end: end + 1 })
    }
    return spans
  })
}

function expectedValues(text: string, rules: SecretRules): Span[] {
  const lines = text.matchAll(/✗ \S*?([^\s.]+) +expected "(?:\w+ )?([^"\n…]+)/dg)
  return [...lines]
    .filter(([, name]) => rules.judge(name!) && rules.judge(name!) !== 'kept')
    .map(({ 1: name, 2: value, indices }) => spanOf(name!, value!, indices![2]![0]))
}
