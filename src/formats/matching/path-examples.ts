import { percentDecode } from '../../basics/text'
import { splitPath } from '../../engine/request-view'
import type { JavaRegex } from '../../languages/java-regex'
import type { Segment } from './path-syntax'

// The examples of a path stand for all the URLs that it takes, so that `check` can tell whether another path takes them
// too. One without a "?" stands for any query as well.

/** Stands for any text of one segment. */
export const ANY_TEXT = '\0'

/** Literal text, and wildcards that take whatever a segment can hold. */
const TAKES_ANY_TEXT = /^(?:[^\\^$.|?*+()[{]|\\\W|(?:\.|\[\^\/\])[*+]|\((?:\?<\w+>)?(?:\.|\[\^\/\])[*+]\)|\/\?)*$/

export function examplesOfSegments(variants: readonly (readonly Segment[])[], open: boolean): string[] {
  const escaped = (segment: Segment): string =>
    typeof segment === 'string' ? segment.replace(/[%/?]/g, encodeURIComponent) : ANY_TEXT
  return variants.flatMap((segments) => {
    const path = segments.map((segment) => `/${escaped(segment)}`).join('')
    const longer = open ? [`${path}//`, `${path}/${ANY_TEXT}`, `${path}/${ANY_TEXT}/${ANY_TEXT}`] : []
    return [...(path === '' ? [] : [path]), `${path}/`, ...longer]
  })
}

export function segmentsOfExample(example: string): string[] {
  return splitPath(example.split('?', 1)[0]!).map(percentDecode)
}

/** `\D+` matches the mark for any text, and does not take any text. */
export function regexTakes(regex: JavaRegex, example: string, includesQuery: boolean): boolean {
  const [path = '', query] = example.split(/\?(.*)/s)
  const anyQuery = [path, `${path}?${ANY_TEXT}`, `${path}?${ANY_TEXT}/${ANY_TEXT}`]
  const texts = !includesQuery ? [path] : query === undefined ? anyQuery : [query === '' ? path : example]
  return texts.every((text) => (!text.includes(ANY_TEXT) || TAKES_ANY_TEXT.test(regex.pattern)) && regex.matches(text))
}
