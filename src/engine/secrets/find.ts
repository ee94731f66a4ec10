import { formDecoded, percentDecode } from '../../basics/text'
import { findInJson } from './find-in-json'
import type { KnownValues } from './known-values'
import { isDistinctive, looksRandom, type SecretRules } from './rules'
import { isSecret, spanOf, type Span } from './span'

/** `script` is code, where `token=e` is no secret. In a `form` a value goes on to the next `&`. */
export type TextKind = 'text' | 'script' | 'form'

/** What a recording holds in place of a secret, and what a client then sends back. */
export const STAND_IN = /REDACTED(?:-\d{6})?/

const SHAPES = new RegExp(
  `(?<![A-Za-z\\d])(?:${[
    /eyJ[\w-]{8,}\.eyJ[\w-]{4,}\.[\w-]*/,
    /[sr]k_(?:live|test)_\w{10,}|whsec_\w{20,}/,
    // With a long word or capitals, unlike the slug `sk-telecom-2024-report`.
    /sk-(?=[\w-]{0,60}[A-Z\d]{2})(?=[\w-]{0,60}(?:[A-Z]|\w{16}))[\w-]{20,}/,
    /gh[pousr]_\w{20,}|github_pat_\w{20,}|glpat-[\w-]{20,}|npm_[A-Za-z\d]{36}|hf_[A-Za-z\d]{30,}/,
    /xox[abeprs]-[\w-]{10,}|SG\.[\w-]{16,}\.[\w-]{16,}|shp(?:at|ss|ca)_[\da-f]{32}/,
    /A[KS]IA[A-Z\d]{16}(?![A-Za-z\d])|AIza[\w-]{35}(?![\w-])|ya29\.[\w.-]{20,}/,
    /REDACTED-\d{6}/,
  ]
    .map(({ source }) => source)
    .join('|')})`,
  'g',
)
const PRIVATE_KEY =
  /-----BEGIN [A-Z ]{0,20}PRIVATE KEY-----(?:\s|\\[rn]){0,4}([A-Za-z\d+/=\s\\]{40,}?)(?:\s|\\[rn]){0,4}-----/dg
// Not a challenge such as `Bearer realm="api"`, where a value follows the `=`.
const BEARER = /\bBearer ([\w.~+/-]+(?![\w.~+/-])=*(?![=\w]))(?!(?<==)\\*"[\w/])/dg
const WORDS = /^[A-Za-z][a-z]*(?:-[a-z]+)?\.?$|^[a-z.]+$/
// A port with an e-mail address somewhere behind it is no password.
const USER_INFO = /:\/\/[^\s/:@"']{0,100}:(?!\d{2,5}[?#,;|<\\])([^\s/@"']{1,200})@/dg

// The first group of each is a name, and the last its value.
const FORM_PAIR = /(?:^|[?&#])([^=&?#]{1,100})=([^&#]+)/dg
const URL_PAIR = /(?:[?&#]|&amp;|\\u0026)([\w.%[\]-]{1,100})=(?![{$])([^&#\s"'<>\\;)]+)/dg
const QUOTED_PAIR = /(?<!\\)(\\*)"([\w.-]{1,100})\1"\s{0,8}:\s{0,8}\1"([^"\\\n]+)\1"/dg
const ELEMENT =
  /<(?:[\w.-]{1,40}:)?([\w.-]{1,100})(?:\s[^<>]{0,400})?>\s*(?:<!\[CDATA\[)?([^<\s](?:[^<]*?[^<\s])?)(?:\]\]>)?\s{0,200}<\//dg
const LOOSE_PAIR = /(?<![\w.-])([\w.-]{1,100})(?:=|: | = )["']?([\w.~+/%-]+=*)(?![\w(])/dg
const GRAPHQL_ARGUMENT = /(?<!\w)(\w{1,100}) ?: ?\\"([^"\\\n]+)\\"/dg
const FIELD_TAG = /<(?:input|meta)\s[^<>]*>/gi

const OF_A_TOKEN_REQUEST = /\b(grant_type|code_verifier)(\\*"|=)/
const OF_A_REDIRECT = /\b(client_id|redirect_uri)(\\*"|=)|[?&#;]state=/
// Of an error, an invoice or a coupon.
const AN_ORDINARY_CODE = /^(?:[A-Z_]+|[a-z_]+|[A-Z\d_-]{1,15})$/

/** The secrets in a text, by their names, by their shapes and as `known` values. They may overlap. */
export function findInText(text: string, rules: SecretRules, kind: TextKind = 'text', known?: KnownValues): Span[] {
  if (rules.isOff || text === '') return []
  const shaped = [
    ...(known?.findIn(text) ?? []),
    ...[...text.matchAll(SHAPES)].map(({ 0: value, index }) => spanOf('a key', value, index)),
    ...groupsOf(text, PRIVATE_KEY).map(([value, start]) => spanOf('a private key', value, start)),
    ...groupsOf(text, USER_INFO).map(([value, start]) => spanOf('password', value, start)),
    ...groupsOf(text, BEARER)
      .filter(([value]) => isDistinctive(value) && !WORDS.test(value))
      .map(([value, start]) => spanOf('a bearer token', value, start)),
  ]
  if (kind === 'script') return shaped
  const named = findByName(text, rules, kind).map((span) => {
    const scheme = SCHEME.exec(text.slice(span.start, span.end))?.[0].length ?? 0
    return { ...span, value: span.value.slice(scheme), start: span.start + scheme }
  })
  const kept = named.filter(({ name }) => rules.judge(name) === 'kept')
  const isKept = new Uint8Array(kept.length > 0 ? text.length : 0)
  for (const { start, end } of kept) isKept.fill(1, start, end)
  return [...named, ...shaped].filter(({ start }) => !isKept[start])
}

/** Those under a kept name too, so that their shapes can be spared. */
function findByName(text: string, rules: SecretRules, kind: TextKind): Span[] {
  const isCode = codeTest(text)
  const counts = (name: string, value: string, isInUrl?: boolean): boolean => {
    const verdict = rules.judge(name)
    if (verdict) return verdict === 'kept' || isSecret(verdict, name, value)
    if (!rules.usesDefaultNames) return false
    if (name === 'device_code') return value.length >= 20 && looksRandom(value)
    if (name === 'code') return isCode(value) || (isInUrl === true && value.length >= 20 && looksRandom(value))
    return isInUrl === true && (name === 'sig' || (/^key$/i.test(name) && looksRandom(value)))
  }
  const pairs = (regex: RegExp, accepts: typeof counts, decode = (written: string): string => written): Span[] =>
    groupsOf(text, regex).flatMap(([written, start, name]) => {
      const value = decode(written)
      return accepts(decode(name), value) ? [{ ...spanOf(decode(name), written, start), value }] : []
    })
  const inUrl = (name: string, value: string): boolean => counts(name, value, true)
  if (kind === 'form') return [...pairs(FORM_PAIR, inUrl, formDecoded), ...insideValues(text, rules)]
  return [
    ...findInJson(text, rules, counts),
    ...pairs(URL_PAIR, inUrl, percentDecode),
    ...pairs(QUOTED_PAIR, counts),
    ...(text.includes('"query"') ? pairs(GRAPHQL_ARGUMENT, counts) : []),
    ...pairs(ELEMENT, counts),
    // In prose, `password: too short` is no password.
    ...pairs(LOOSE_PAIR, (name, value) => /\d/.test(value) && isDistinctive(value) && counts(name, value)),
    ...[...text.matchAll(FIELD_TAG)].flatMap(({ 0: tag, index }) => {
      const name = /\bname=["']([^"']+)/.exec(tag)?.[1]
      const [value, start = 0] = groupsOf(tag, /\b(?:value|content)=["']([^"']+)/dg)[0] ?? []
      return name && value && counts(name, value) ? [spanOf(name, value, index + start)] : []
    }),
  ]
}

/** A parameter may hold a URL or JSON with a secret in it. All of it then counts as one. */
function insideValues(text: string, rules: SecretRules): Span[] {
  return groupsOf(text, FORM_PAIR).flatMap(([written, start]) =>
    (written.includes('%') ? findInText(formDecoded(written), rules) : []).map((span) => ({
      ...span,
      start,
      end: start + written.length,
    })),
  )
}

/** A `code` is OAuth's only beside its other parameters. */
function codeTest(text: string): (value: string) => boolean {
  if (OF_A_TOKEN_REQUEST.test(text)) return () => true
  return OF_A_REDIRECT.test(text) ? (value) => isDistinctive(value) && !AN_ORDINARY_CODE.test(value) : () => false
}

function groupsOf(text: string, regex: RegExp): [last: string, start: number, secondToLast: string][] {
  return Array.from(text.matchAll(regex), (match) => [match.at(-1)!, match.indices!.at(-1)![0], match.at(-2)!])
}

const SCHEME = /^(?:Bearer|Basic|Token|Digest|DPoP|ApiKey|Bot|OAuth|Negotiate|AWS4-HMAC-SHA256) +/i

export function withoutScheme(value: string): string {
  return value.replace(SCHEME, '')
}

/** `name` is in lower case. */
export function findInHeader(name: string, value: string, rules: SecretRules): Span[] {
  const verdict = rules.judge(name)
  if (rules.isOff || verdict === 'kept') return []
  if (name === 'cookie' || name === 'set-cookie') {
    const pairs = [...value.matchAll(/([^=;\s]+)="?([^;"]+)/dg)].slice(0, name === 'cookie' ? undefined : 1)
    return pairs.flatMap(({ 1: cookie, 2: content, indices }) => {
      const own = verdict === 'listed' ? verdict : rules.judgeCookie(cookie!, /; *httponly/i.test(value))
      const start = indices![2]![0]
      if (isSecret(own, cookie!, content!) && content !== 'deleted') return [spanOf(cookie!, content!, start)]
      const inside = own === 'kept' ? [] : findInText(content!, rules)
      return inside.map((span) => ({ ...span, start: span.start + start, end: span.end + start }))
    })
  }
  const credential = withoutScheme(value)
  if (!isSecret(verdict, name, credential)) return findInText(value, rules)
  return [spanOf(name, credential, value.length - credential.length)]
}
