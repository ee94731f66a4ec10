import { parseJson } from '../../basics/json'
import { looksRandom, type SecretRules, type Verdict } from './rules'
import type { Span } from './span'

// A string ends with its line at the latest, so that prose with a stray quote does not put all the rest out of step.
const TOKEN = /"([^"\\\n]*(?:\\.[^"\\\n]*)*)("?)([ \t]*:)?|[{}[\]]|(?<![\w.])-?\d[\d.eE+-]*/g
const HOLDS_THE_SECRET = /^(value|key|data|raw|plain(text)?|access|refresh|pass)$/i
// Whose session or token it is, which tests compare with their fixtures.
const AN_OWNER = /^(user|account|owner|org|organi[sz]ation|tenant|project|customer|profile)(_?(uu)?id)?$/i
const DEEPEST = 10_000

interface Container {
  isList: boolean
  /** Of the member at hand. In a list, the list's own. */
  name: string
  /** The name above it that speaks of secrets, if any. */
  under?: { name: string; verdict: Verdict }
}

/** The secrets in JSON, in lines of it, or in JSON amid other text. It reads the text, so that all else can stay. */
export function findInJson(text: string, rules: SecretRules, counts: (name: string, value: string) => boolean): Span[] {
  const spans: Span[] = []
  const open: Container[] = []
  if (!text.includes('"')) return spans
  for (const { 0: token, 1: content, 2: quote, 3: colon, index } of text.matchAll(TOKEN)) {
    const top = open.at(-1)
    // No reader takes it for JSON, and other searches still see its pairs.
    if (open.length > DEEPEST) break
    if (token === '{' || token === '[') {
      const verdict = top && top.under?.verdict !== 'listed' ? rules.judge(top.name) : undefined
      const isApart = top && top.under?.verdict !== 'listed' && AN_OWNER.test(top.name)
      const under = verdict ? { name: top!.name, verdict } : isApart ? undefined : top?.under
      open.push({ isList: token === '[', name: token === '[' ? (top?.name ?? '') : '', under })
    } else if (token === '}' || token === ']') open.pop()
    else if (!top || quote === '' || content === '') continue
    else if (colon) top.name = top.isList ? top.name : unescaped(content!)
    else {
      const isNumber = content === undefined
      const value = isNumber ? token : unescaped(content)
      const name = nameIfSecret(top, value, isNumber, rules, counts)
      const start = isNumber ? index : index + 1
      if (name !== undefined) spans.push({ name, value, start, end: start + (content ?? token).length, isNumber })
    }
  }
  return spans
}

function nameIfSecret(
  { name, under }: Container,
  value: string,
  isNumber: boolean,
  rules: SecretRules,
  counts: (name: string, value: string) => boolean,
): string | undefined {
  const verdict = rules.judge(name)
  if (verdict === 'kept' || verdict === 'listed') return name
  if (under?.verdict === 'listed') return under.name
  // Such as `cost_per_token`.
  if (isNumber && !/^\d{4,}$/.test(value)) return undefined
  if (counts(name, value)) return name
  if (!under || isNumber || AN_OWNER.test(name)) return undefined
  return looksRandom(value) || (under.verdict === 'secret' && HOLDS_THE_SECRET.test(name)) ? under.name : undefined
}

function unescaped(content: string): string {
  return content.includes('\\') ? String(parseJson(`"${content}"`) ?? content) : content
}
