import { getOrCreate } from '../../basics/once'
import { percentDecode } from '../../basics/text'
import { oneOf, valueCheck, type Check } from '../../engine/check'
import { splitPath } from '../../engine/request-view'
import type { Route } from '../../engine/route'
import { BaseUrl } from '../base-url'
import type { FormatContext } from '../format'
import { adviceToIgnore } from '../matching/advice'
import { segmentPattern } from '../matching/path'
import { headerSubject, withMethods } from '../matching/subjects'
import { bestOf, isUnanswerable, readingsOf, type RecordedCall } from './call'
import { bodyReading, comparing, queryReading } from './comparison'
import { decompressedReply } from './compressed'

/** One route for each distinct request. It gives that request's answers in order, and the last one repeats. */
export function routesOfCalls(calls: readonly RecordedCall[], context: FormatContext): Route[] {
  const [query, body] = [comparing(queryReading(context.ignore)), comparing(bodyReading(context.ignore))]
  const groups = new Map<string, RecordedCall[]>()
  for (const entry of calls.flatMap(readingsOf)) {
    const { request, lacksBody, requiredHeaders } = entry
    const { method, url, segments } = request
    const key = JSON.stringify([
      method,
      url.origin,
      segments,
      query.keyOf(request),
      lacksBody || body.keyOf(request),
      requiredHeaders,
    ])
    getOrCreate(groups, key, () => []).push(entry)
  }
  // One that takes any body or any header must not hide those that know theirs.
  const inOrder = [...groups.values()].sort(
    ([a], [b]) => Number(a!.lacksBody) - Number(b!.lacksBody) || b!.requiredHeaders.length - a!.requiredHeaders.length,
  )
  return inOrder.map(bestOf).map((entries) => {
    const { request, field, lacksBody, requiredHeaders } = entries[0]!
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
          ...requiredHeaders.map(([name, value]) => valueCheck(headerSubject(name, 'whole'), oneOf([value]))),
          ...(lacksBody ? [] : [{ ...body.sameAs(request, 'body'), reads: 'body' as const }]),
          ...(isUnanswerable(entries[0]!, context) ? [NEVER] : []),
        ],
      }),
      respond: ({ session }) => {
        const entry = entries[Math.min(session.slot(entries, () => ({ turn: 0 })).turn++, entries.length - 1)]!
        return entry.encoding === undefined ? entry.reply : decompressedReply(entry, context.limits)
      },
    }
  })
}

const NEVER: Check = {
  name: 'answer',
  test: () => false,
  explain: () => [{ name: 'answer', distance: 0.5, detail: 'its body was not saved in the file' }],
}
