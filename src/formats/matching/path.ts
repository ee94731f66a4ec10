import { dissimilarity } from '../../basics/suggest'
import type { Check, Mismatch } from '../../engine/check'
import { splitPath, type RequestView } from '../../engine/request-view'
import type { Routable } from '../../engine/route'
import { ANYWHERE } from '../../engine/target'
import type { JavaRegex } from '../../languages/java-regex'
import type { BaseUrl } from '../base-url'
import { ANY_TEXT, examplesOfSegments, regexTakes, segmentsOfExample } from './path-examples'
import { bracedSegments, type Segment } from './path-syntax'

/** How a route tests the path, and what the router may index of that. */
export interface PathPattern extends Routable {
  params(request: RequestView): Record<string, string>
}

/** A path of segments under `base`. With `open`, what follows them is the parameter `rest`. */
export function segmentPattern(text: string, own: readonly Segment[], open: boolean, base: BaseUrl): PathPattern {
  const variants = variantsOf([...base.segments, ...own])
  const fitting = (actual: readonly string[]): Segment[] | undefined =>
    variants.find((segments) => fits(segments, open, actual))
  const check: Check = {
    name: 'path',
    reads: 'path',
    subject: 'path',
    get examples() {
      return examplesOfSegments(variants, open)
    },
    accepts: (path) => fitting(segmentsOfExample(path)) !== undefined,
    test: ({ request }) => fitting(request.segments) !== undefined,
    explain: ({ request: { path, segments } }) => {
      const mismatch = pathMismatch('path', base.prefix + text, path, exampleOf(variants[0]!, segments))
      if (!fitting(segments.flatMap((segment) => segment.split('/')))) return [mismatch]
      const detail = `${mismatch.detail}. An escaped slash does not end a segment: write %2F in the path too`
      return [{ ...mismatch, distance: 2, detail }]
    },
  }
  const shapes = variants.map((segments) => segments.map((segment) => (typeof segment === 'string' ? segment : null)))
  return {
    target: {
      origin: base.origin,
      path: { segments: shapes[0]!, open, ...(shapes.length > 1 && { shorter: shapes.slice(1) }) },
    },
    checks: [...base.checks, check],
    params: ({ segments: actual }) => paramsOf(fitting(actual) ?? [], open, actual),
  }
}

/** MSW's `*` before a path: any origin, and any segments in front. */
export function suffixPattern(text: string, own: readonly Segment[], open: boolean): PathPattern {
  const variants = variantsOf(own)
  const find = (actual: readonly string[]): [Segment[], string[]] | undefined => {
    for (const segments of variants)
      for (
        let start = open ? 0 : Math.max(0, actual.length - segments.length);
        start + segments.length <= actual.length;
        start++
      )
        if (segments.every((segment, index) => segmentFits(segment, actual[start + index]!)))
          return [segments, actual.slice(start)]
    return undefined
  }
  const literal = variants.length === 1 ? own.findLast((segment) => typeof segment === 'string') : undefined
  const check: Check = {
    name: 'path',
    reads: 'path',
    subject: 'path',
    signature: text,
    keys:
      literal === undefined
        ? undefined
        : [{ id: 'any segment', values: [literal], read: ({ request }) => request.segments }],
    accepts: (path) => find(segmentsOfExample(path)) !== undefined,
    test: ({ request }) => find(request.segments) !== undefined,
    explain: ({ request: { path, segments } }) => {
      const head = segments.slice(0, -own.length)
      return [pathMismatch('path', text, path, exampleOf([...head, ...own], segments))]
    },
  }
  return {
    target: ANYWHERE,
    checks: [check],
    params: (request) => {
      const [segments = [], actual = []] = find(request.segments) ?? []
      return paramsOf(segments, open, actual)
    },
  }
}

const MOST_OPTIONAL = 8

/** With and without each optional segment, the longest first. */
function variantsOf(segments: readonly Segment[]): Segment[][] {
  const isOptional = (segment: Segment): boolean => typeof segment !== 'string' && segment.isOptional === true
  if (!segments.some(isOptional)) return [[...segments]]
  if (segments.filter(isOptional).length > MOST_OPTIONAL)
    throw new Error(`A path can have ${MOST_OPTIONAL} optional segments at most`)
  return segments.reduce<Segment[][]>(
    (starts, segment) =>
      starts.flatMap((start) => (isOptional(segment) ? [[...start, segment], start] : [[...start, segment]])),
    [[]],
  )
}

function fits(segments: readonly Segment[], open: boolean, actual: readonly string[]): boolean {
  return (
    (open ? actual.length >= segments.length : actual.length === segments.length) &&
    segments.every((segment, index) => segmentFits(segment, actual[index]!))
  )
}

function exampleOf(segments: readonly Segment[], actual: readonly string[]): string {
  return `/${segments.map((segment, index) => (typeof segment === 'string' ? segment : (actual[index] ?? ANY_TEXT))).join('/')}`
}

function paramsOf(segments: readonly Segment[], open: boolean, actual: readonly string[]): Record<string, string> {
  const pairs: [string, string][] = []
  segments.forEach((segment, index) => {
    if (typeof segment === 'string') return
    const values = segment.regex?.exec(actual[index]!)?.slice(1) ?? [actual[index]!]
    segment.names.forEach((name, group) => name !== '' && pairs.push([name, values[group]!]))
  })
  if (open) pairs.push(['rest', actual.slice(segments.length).join('/')])
  return Object.fromEntries(pairs)
}

function segmentFits(segment: Segment, actual: string): boolean {
  return typeof segment === 'string' ? segment === actual : (segment.regex?.test(actual) ?? actual !== '')
}

/** A path in the style `/users/{id}/photo.{format}`. */
export function bracedPattern(template: string, base: BaseUrl): PathPattern {
  return segmentPattern(template, bracedSegments(template), false, base)
}

/** A regex over the path under `base`. `texts` gives the forms of the request that it may match. */
export function regexPattern(
  name: string,
  regex: JavaRegex,
  base: BaseUrl,
  texts: (path: string, request: RequestView) => string[],
  shown: string = regex.pattern,
  includesQuery: boolean = false,
): PathPattern {
  const { literal, prefix } = regex
  const [literalPath = ''] = prefix.split('?', 1)
  const isWhole = literal !== undefined || literalPath !== prefix
  const pieces = isWhole ? splitPath(literalPath) : literalPath.split('/').slice(1, -1)
  // With an escape in it, a segment could be meant as sent or as decoded. The index stops short of it.
  const escaped = pieces.findIndex((piece) => /%|^$/.test(piece))
  const check: Check = {
    name: 'path',
    reads: 'path',
    subject: 'path',
    signature: `${name} ${base.prefix} ${regex.pattern}`,
    examples:
      literal === undefined || /[%?]/.test(literal) ? undefined : [base.prefix + literal + (includesQuery ? '?' : '')],
    accepts: (path) =>
      `${path}/`.startsWith(`${base.prefix}/`) && regexTakes(regex, path.slice(base.prefix.length), includesQuery),
    test: ({ request }) =>
      base.holdsPathOf(request) && texts(base.pathOf(request), request).some((text) => regex.matches(text)),
    explain: ({ request }) => {
      const actual = texts(request.path, request)[0]!
      const tail = isWhole ? '' : actual.slice(base.prefix.length + prefix.length)
      return [pathMismatch(name, base.prefix + shown, actual, base.prefix + prefix + tail)]
    },
  }
  return {
    target: {
      origin: base.origin,
      path: {
        segments: [...base.segments, ...(escaped === -1 ? pieces : pieces.slice(0, escaped))],
        open: !isWhole || escaped !== -1,
      },
    },
    checks: [...base.checks, check],
    params: () => ({}),
  }
}

export function anyPath(base: BaseUrl): PathPattern {
  return { ...base.everything(), params: () => ({}) }
}

export function pathMismatch(name: string, expected: string, actual: string, nearestFit: string): Mismatch {
  return { name, distance: 2.1 + 6 * dissimilarity(nearestFit, actual), detail: `expected ${expected}, got ${actual}` }
}
