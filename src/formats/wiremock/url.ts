import type { Check } from '../../engine/check'
import type { RequestView } from '../../engine/request-view'
import { JavaRegex } from '../../languages/java-regex'
import type { Field } from '../../load/field'
import type { BaseUrl } from '../base-url'
import { bracedPattern, regexPattern, type PathPattern } from '../matching/path'

export function compileUrl(field: Field, base: BaseUrl): PathPattern {
  const text = field.text()
  if (field.name === 'urlPathTemplate') return compileTemplate(text, base)
  const regex = field.blame(() =>
    field.name.endsWith('Pattern') ? new JavaRegex(text, 's') : new JavaRegex(JavaRegex.quote(text)),
  )
  const includesQuery = !field.name.startsWith('urlPath')
  // A client may have sent an apostrophe that the URL's parser has escaped.
  const withQuery = (path: string, { url: { search } }: RequestView): string[] =>
    search.includes('%27') ? [path + search, path + search.replaceAll('%27', "'")] : [path + search]
  return regexPattern(field.name, regex, base, includesQuery ? withQuery : (path) => [path], text, includesQuery)
}

function compileTemplate(template: string, base: BaseUrl): PathPattern {
  const pieces = template.split(/(\{[^{}]+\}|\*\*)/)
  const names = pieces.filter((piece, index) => index % 2 === 1 && piece !== '**').map((piece) => piece.slice(1, -1))
  const regex = new JavaRegex(
    pieces
      .map((piece, index) => (index % 2 === 0 ? JavaRegex.quote(piece) : piece === '**' ? '.*?' : '([^/]+)'))
      .join(''),
  )
  // WireMock does not decode path parameters.
  const params: PathPattern['params'] = (request) => {
    const values = regex.matchWhole(base.pathOf(request))?.groups.slice(1) ?? []
    return Object.fromEntries(values.map((value, index) => [names[index], value]))
  }
  if (pieces.includes('**'))
    return { ...regexPattern('urlPathTemplate', regex, base, (path) => [path], template), params }
  const { target, checks } = bracedPattern(template, base)
  return { target, checks: [...checks, lastSlashCheck(template.endsWith('/'), base)], params }
}

function lastSlashCheck(isWanted: boolean, base: BaseUrl): Check {
  return {
    name: 'path',
    reads: 'path',
    signature: `last slash ${isWanted}`,
    test: ({ request }) => base.pathOf(request).endsWith('/') === isWanted,
    explain: () => [{ name: 'path', distance: 0.1, detail: `expected ${isWanted ? 'a' : 'no'} slash at the end` }],
  }
}

/** The query, in which the `+` of a date's offset does not stand for a space. */
export function queryOf({ query }: RequestView): [string, string][] {
  return [...query].map(([name, value]) => [name, value.replace(/^(\d{4}-\d\d-\d\dT[\d:.]+) (?=\d\d:\d\d$)/, '$1+')])
}
