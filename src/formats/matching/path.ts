import { dissimilarity } from '../../basics/suggest'
import { percentDecode } from '../../basics/text'
import type { Check, Mismatch } from '../../engine/check'
import { splitPath, type RequestView } from '../../engine/request-view'
import type { PathShape } from '../../engine/route'
import type { JavaRegex } from '../../languages/java-regex'
import type { BaseUrl } from '../base-url'

/** How a route tests the path, and what the router may index of that. */
export interface PathPattern {
  shape: PathShape
  checks: readonly Check[]
  params(request: RequestView): Record<string, string>
}

/** Literal text, a whole-segment parameter, or a regex whose groups are the parameters `names`. */
export type Segment = string | { names: readonly string[]; regex?: RegExp }

// Stands for "any text" in examples. No literal path and hardly a regex accepts it.
const ANY_TEXT = '\0'

/** A path of segments under `base`. With `open`, what follows them is the parameter `rest`. */
export function segmentPattern(text: string, own: readonly Segment[], open: boolean, base: BaseUrl): PathPattern {
  const segments = [...base.segments, ...own]
  const fits = (actual: readonly string[]): boolean =>
    (open ? actual.length >= segments.length : actual.length === segments.length) &&
    segments.every((segment, index) => segmentFits(segment, actual[index]!))
  const example = (actual: readonly string[]): string =>
    `/${segments.map((segment, index) => (typeof segment === 'string' ? segment : (actual[index] ?? ANY_TEXT))).join('/')}`
  const check: Check = {
    name: 'path',
    get examples() {
      return open ? [example([]), `${example([]).replace(/\/$/, '')}/${ANY_TEXT}/${ANY_TEXT}`] : [example([])]
    },
    accepts: (path) => fits(splitPath(path)),
    test: ({ request }) => fits(request.segments),
    explain: ({ request }) => [pathMismatch('path', base.prefix + text, request.path, example(request.segments))],
  }
  return {
    shape: { segments: segments.map((segment) => (typeof segment === 'string' ? segment : null)), open },
    checks: [...base.checks, check],
    params: ({ segments: actual }) => {
      const pairs = segments.flatMap((segment, index) => {
        if (typeof segment === 'string') return []
        const values = segment.regex?.exec(actual[index] ?? '')?.slice(1) ?? [actual[index]!]
        return segment.names.map((name, group) => [name, values[group]!] as const)
      })
      return Object.fromEntries(open ? [...pairs, ['rest', actual.slice(segments.length).join('/')]] : pairs)
    },
  }
}

function segmentFits(segment: Segment, actual: string): boolean {
  return typeof segment === 'string' ? segment === actual : (segment.regex?.test(actual) ?? actual !== '')
}

/** A path in the style `/users/{id}/photo.{format}`. */
export function bracedPattern(template: string, base: BaseUrl): PathPattern {
  const segments = splitPath(template).map((segment): Segment => {
    const pieces = segment.split(/\{([^{}]+)\}/)
    if (pieces.length === 1) return percentDecode(segment)
    const names = pieces.filter((_, index) => index % 2 === 1)
    if (segment === `{${names[0]}}`) return { names }
    // A parameter ends at the first literal that follows it, so that no request can make the regex backtrack far.
    const escape = (literal: string): string => literal.replace(/\W/g, '\\$&')
    const groups = names.map((_, index) => {
      const next = escape(pieces[index * 2 + 2]!)
      return (index === names.length - 1 || next === '' ? '(.+)' : `(.(?:(?!${next}).)*)`) + next
    })
    return { names, regex: new RegExp(`^${escape(pieces[0]!)}${groups.join('')}$`, 's') }
  })
  return segmentPattern(template, segments, false, base)
}

/** A regex over the path under `base`. `texts` gives the forms of the request that it may match. */
export function regexPattern(
  name: string,
  regex: JavaRegex,
  base: BaseUrl,
  texts: (path: string, request: RequestView) => string[],
  shown: string = regex.pattern,
): PathPattern {
  const { literal, prefix } = regex
  const [literalPath = ''] = prefix.split('?', 1)
  const isWhole = literal !== undefined || literalPath !== prefix
  const pieces = isWhole ? splitPath(literalPath) : literalPath.split('/').slice(1, -1)
  // With an escape in it, a segment could be meant as sent or as decoded. The index stops short of it.
  const escaped = pieces.findIndex((piece) => /%|^$/.test(piece))
  const check: Check = {
    name: 'path',
    signature: `${name} ${base.prefix} ${regex.pattern}`,
    examples: literal === undefined ? undefined : [base.prefix + literal],
    accepts: (path) => path.startsWith(base.prefix) && regex.matches(path.slice(base.prefix.length)),
    test: ({ request }) =>
      base.holdsPathOf(request) && texts(base.pathOf(request), request).some((text) => regex.matches(text)),
    explain: ({ request }) => {
      const actual = texts(request.path, request)[0]!
      const tail = isWhole ? '' : actual.slice(base.prefix.length + prefix.length)
      return [pathMismatch(name, base.prefix + shown, actual, base.prefix + prefix + tail)]
    },
  }
  return {
    shape: {
      segments: [...base.segments, ...(escaped === -1 ? pieces : pieces.slice(0, escaped))],
      open: !isWhole || escaped !== -1,
    },
    checks: [...base.checks, check],
    params: () => ({}),
  }
}

export function anyPath(base: BaseUrl): PathPattern {
  return { ...base.everything(), params: () => ({}) }
}

function pathMismatch(name: string, expected: string, actual: string, nearestFit: string): Mismatch {
  return { name, distance: 2.1 + 6 * dissimilarity(nearestFit, actual), detail: `expected ${expected}, got ${actual}` }
}
