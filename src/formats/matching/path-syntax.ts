import { percentDecode } from '../../basics/text'
import { splitPath } from '../../engine/request-view'

/** Literal text, a whole-segment parameter, or a regex whose groups are the parameters `names`. */
export type Segment = string | { names: readonly string[]; regex?: RegExp; isOptional?: boolean }

const BRACED = /\{([^{}]+)\}/
// A colon after a word or a parameter, as in `items:batchGet` and `:id:approve`, is text.
const PARAMETER = /\{([A-Za-z_][\w.-]*)\}|(?<=^|[(,='.@-]):([A-Za-z_]\w*(?:-\w+)*)|(\*+)/
// A recording escapes only what begins a segment.
const PARAMETER_IN_RECORDING = /\{([A-Za-z_][\w.-]*)\}|^:([A-Za-z_]\w*(?:-\w+)*)()/

/** The segments of a path in the style `/users/{id}/photo.{format}`. */
export function bracedSegments(path: string): Segment[] {
  return splitPath(path).map((segment) => {
    const pieces = segment.split(BRACED)
    return toSegment(
      pieces.filter((_, index) => index % 2 === 0),
      pieces.filter((_, index) => index % 2 === 1),
    )
  })
}

/** A segment of a mock file's path, with `:name`, `:name?`, `{name}` and `*`. */
export function parseSegment(segment: string, isRecorded?: boolean): Segment {
  const whole = /^:([A-Za-z_][\w-]*)(\?)?$/.exec(segment)
  if (whole) return { names: [whole[1]!], isOptional: whole[2] !== undefined }
  const pieces = segment.split(isRecorded ? PARAMETER_IN_RECORDING : PARAMETER)
  const literals = pieces.filter((_, index) => index % 4 === 0)
  return toSegment(
    literals,
    literals.slice(1).map((_, index) => pieces[index * 4 + 1] ?? pieces[index * 4 + 2] ?? ''),
  )
}

/** `literals` stand around the parameters. One without a name may be empty. */
function toSegment(literals: readonly string[], names: readonly string[]): Segment {
  if (names.length === 0) return percentDecode(literals[0]!)
  if (names.length === 1 && literals.join('') === '') return { names }
  const [first, ...following] = literals.map((literal) => percentDecode(literal).replace(/\W/g, '\\$&'))
  // A parameter ends at the first literal that follows it, so that no request can make the regex backtrack far.
  const groups = following.map((next, index) => {
    const start = names[index] === '' ? '' : '.'
    return `(${start}${index === names.length - 1 || next === '' ? '.*' : `(?:(?!${next}).)*`})${next}`
  })
  return { names, regex: new RegExp(`^${first}${groups.join('')}$`, 's') }
}

/** Splits at the `?` that starts a query. One that ends a parameter's segment makes that optional. */
export function splitQuery(target: string): [path: string, query?: string] {
  const path = /^(?:\/:[A-Za-z_][\w-]*\?(?=$|[/?])|[^?])*/.exec(target)![0]
  return path === target ? [path] : [path, target.slice(path.length + 1)]
}

/** Sorts `/users/me` before `/users/{id}.json`, and that before `/users/{id}`. */
export function concretenessOf(template: string): string {
  const rankOf = (segment: string): number => (!segment.includes('{') ? 0 : /^\{[^{}]*\}$/.test(segment) ? 2 : 1)
  return template.split('/').map(rankOf).join('')
}
