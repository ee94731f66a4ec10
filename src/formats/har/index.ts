import { stringifyJson } from '../../basics/json'
import { getOrCreate } from '../../basics/once'
import { percentDecode, toBinaryText } from '../../basics/text'
import { oneOf, show, valueCheck, type Check } from '../../engine/check'
import { splitPath, type RequestView } from '../../engine/request-view'
import type { Route } from '../../engine/route'
import type { Field } from '../../load/field'
import { BaseUrl } from '../base-url'
import type { FormatContext } from '../format'
import { segmentPattern } from '../matching/path'
import { methodCheck } from '../matching/subjects'
import { byName, withSortedKeys } from './canonical'
import { readEntries, type HarEntry } from './entries'

/** One route for each distinct request. It gives that request's answers in order, and the last one repeats. */
export function compile(root: Field, context: FormatContext): Route[] {
  const groups = new Map<string, HarEntry[]>()
  for (const entry of readEntries(root, context)) {
    const { request } = entry
    const key = JSON.stringify([
      request.method,
      request.url.origin,
      request.segments,
      queryKey(request),
      bodyKey(request),
    ])
    getOrCreate(groups, key, () => []).push(entry)
  }
  return [...groups.values()].map((entries) => {
    const { request, field, lacksBody } = entries[0]!
    const { shape, checks } = segmentPattern(
      request.path,
      splitPath(request.path).map(percentDecode),
      false,
      BaseUrl.parse(request.url.origin),
    )
    return {
      label: `${request.method} ${request.url.href}`,
      location: () => field.location(),
      shape,
      claimsAssets: true,
      checks: [
        ...methodCheck([request.method]),
        ...checks,
        sameAs(request, 'query', queryKey, ({ url }) => url.search),
        ...(lacksBody ? [] : [sameAs(request, 'body', bodyKey, ({ text }) => text)]),
      ],
      respond: ({ session }) =>
        entries[Math.min(session.slot(entries, () => ({ turn: 0 })).turn++, entries.length - 1)]!.reply,
    }
  })
}

function sameAs(
  recorded: RequestView,
  name: string,
  keyOf: (request: RequestView) => string,
  shown: (request: RequestView) => string,
): Check {
  return {
    ...valueCheck(
      { name, id: `recorded ${name}`, read: ({ request }) => [request.derive(keyOf)] },
      oneOf([keyOf(recorded)]),
    ),
    explain: ({ request }) => [
      { name, detail: `expected ${show(shown(recorded) || undefined)}, got ${show(shown(request) || undefined)}` },
    ],
  }
}

function queryKey({ query }: RequestView): string {
  return JSON.stringify(byName(query))
}

/** JSON by value, a form by its fields (a multipart boundary differs each time), and all else by bytes. */
function bodyKey({ json, form, bytes }: RequestView): string {
  if (form.length > 0)
    return JSON.stringify(byName(form).map(([name, value]) => [name, typeof value === 'string' ? value : value.name]))
  return json === undefined ? toBinaryText(bytes) : stringifyJson(withSortedKeys(json))
}
