import { suggest } from '../../basics/suggest'
import type { Subject } from '../../engine/check'
import type { RequestView } from '../../engine/request-view'
import { JavaRegex } from '../../languages/java-regex'
import { javaJsonText } from '../../languages/java/json'
import type { Field } from '../../load/field'
import type { Problems } from '../../load/problems'
import { javaJsonOf, jsonPathLanguage, xmlOf, xpathLanguage } from '../matching/body-views'
import { PARSING_KEYS } from './keys'

type Parse = (request: RequestView) => string

/** The entries of `parsing` by name. `id` is the same for entries that give the same result. */
export type Parsers = ReadonlyMap<string, { id: string; parse: Parse }>

const KINDS: Record<(typeof PARSING_KEYS)[number], (expression: string) => Parse> = {
  XPath: (expression) => {
    const xpath = new (xpathLanguage().XPath)(expression)
    return (request) => {
      const document = xmlOf(request)
      return document ? xpath.text(document) : ''
    }
  },
  JSONPath: (expression) => {
    const path = jsonPathLanguage().compileJsonPath(expression)
    return (request) => {
      const document = javaJsonOf(request)
      const found = typeof document === 'object' ? path.tryRead(document) : undefined
      const isNothing =
        found === undefined || found === null || (!path.isDefinite && Array.isArray(found) && found.length === 0)
      return isNothing ? '' : javaJsonText(found)
    }
  },
  Regex: (expression) => {
    const regex = new JavaRegex(expression)
    return (request) => {
      const groups = regex.find(request.text)?.groups
      // Java prints a group that took no part in the match as "null".
      return groups ? (groups[Math.min(regex.groupCount, 1)] ?? 'null') : ''
    }
  },
}

export function compileParsing(field: Field | undefined, inherited: Parsers, problems: Problems): Parsers {
  if (!field) return inherited
  const parsers = new Map(inherited)
  problems.attempt(() => problems.checkKeys(field, PARSING_KEYS))
  for (const kind of PARSING_KEYS) {
    for (const entry of problems.attempt(() => field.get(kind)?.entries()) ?? []) {
      const parse = problems.attempt(() => entry.blame(() => KINDS[kind](entry.text())))
      // A faulty entry keeps its name, so that its uses are not reported as well.
      parsers.set(entry.name, { id: `${kind} ${entry.textOrJson()}`, parse: parse ?? String })
    }
  }
  return parsers
}

export function parsingSubject(entry: Field, parsers: Parsers): Subject {
  const { id, parse } =
    parsers.get(entry.name) ??
    entry.fail(
      `No "parsing" entry is named "${entry.name}"`,
      suggest(entry.name, [...parsers.keys()]) ?? 'Define it under "parsing".',
    )
  return { name: `content.${entry.name}`, id, reads: 'body', read: ({ request }) => [request.derive(parse)] }
}
