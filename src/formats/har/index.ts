import { getOrCreate } from '../../basics/once'
import { percentDecode } from '../../basics/text'
import type { Check } from '../../engine/check'
import { splitPath } from '../../engine/request-view'
import type { Route } from '../../engine/route'
import type { Field } from '../../load/field'
import { BaseUrl } from '../base-url'
import type { FormatContext } from '../format'
import { adviceToIgnore } from '../matching/advice'
import { segmentPattern } from '../matching/path'
import { withMethods } from '../matching/subjects'
import { bodyReading, comparing, queryReading } from './comparison'
import { bestOf, isUnanswerable, readEntries, type HarEntry } from './entries'

/** One route for each distinct request. It gives that request's answers in order, and the last one repeats. */
export function compile(root: Field, context: FormatContext): Route[] {
  const [query, body] = [comparing(queryReading(context.ignore)), comparing(bodyReading(context.ignore))]
  const groups = new Map<string, HarEntry[]>()
  for (const entry of readEntries(root, context)) {
    const { request, lacksBody } = entry
    const { method, url, segments } = request
    const key = JSON.stringify([method, url.origin, segments, query.keyOf(request), lacksBody || body.keyOf(request)])
    getOrCreate(groups, key, () => []).push(entry)
  }
  // One that takes any body must not hide those that know theirs.
  const inOrder = [...groups.values()].sort(([a], [b]) => Number(a!.lacksBody) - Number(b!.lacksBody))
  return inOrder.map(bestOf).map((entries) => {
    const { request, field, lacksBody } = entries[0]!
    const { target, checks } = segmentPattern(
      request.path,
      splitPath(request.path).map(percentDecode),
      false,
      BaseUrl.parse(request.url.origin),
    )
    return {
      label: `${request.method} ${request.url.href}`,
      location: () => field.location(),
      claimsAssets: true,
      advice: adviceToIgnore,
      meta: { isRecorded: true },
      ...withMethods([request.method], {
        target,
        checks: [
          ...checks,
          query.sameAs(request, 'query'),
          ...(lacksBody ? [] : [{ ...body.sameAs(request, 'body'), reads: 'body' as const }]),
          ...(isUnanswerable(entries[0]!, context) ? [NEVER] : []),
        ],
      }),
      respond: ({ session }) =>
        entries[Math.min(session.slot(entries, () => ({ turn: 0 })).turn++, entries.length - 1)]!.reply,
    }
  })
}

const NEVER: Check = {
  name: 'answer',
  test: () => false,
  explain: () => [{ name: 'answer', distance: 0.5, detail: 'its body was not saved in the file' }],
}
