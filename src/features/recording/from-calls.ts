import type { JsonObject } from '../../basics/json'
import { getOrCreate } from '../../basics/once'
import { NO_BYTES } from '../../engine/body'
import { valuesOf } from '../../engine/secrets/request-secrets'
import type { FormatContext } from '../../formats/format'
import { bestOf, isUnanswerable, readingsOf, type RecordedCall } from '../../formats/recorded/call'
import type { BodyFiles } from './body-files'
import { fixedPartsOf, identityOf } from './identity'
import type { Redaction } from './redaction'
import { labelOf, patternOf } from './request-pattern'
import { responseOf } from './response'
import { mappingOf } from './variants'

/** The calls of a HAR file or a nock fixture as the mappings of a recording. */
export function mappingsOfCalls(
  calls: readonly RecordedCall[],
  context: FormatContext,
  redaction: Redaction,
  files: BodyFiles,
): JsonObject[] {
  const entries = calls.flatMap(readingsOf).map((entry) => ({
    ...entry,
    answer: { ...entry.reply, bytes: entry.reply.body ?? NO_BYTES },
  }))
  for (const { request, answer } of entries) redaction.learn(request, answer)
  const pattern = ({ request, lacksBody }: RecordedCall): JsonObject[string] =>
    patternOf(request, request.url.origin, redaction, files, lacksBody)
  const groups = new Map<string, typeof entries>()
  // Any other header may hold a secret.
  const rangeOf = ({ requiredHeaders }: RecordedCall): [string, string][] =>
    requiredHeaders.filter(([name]) => name === 'range').map(([, value]) => ['headers.range', value])
  const identityIn = (entry: RecordedCall): string => identityOf(pattern(entry), redaction.ignored)
  for (const entry of entries) getOrCreate(groups, identityIn(entry) + rangeOf(entry).join(), () => []).push(entry)

  // What takes any value must not hide what knows its own.
  const width = ([first]: RecordedCall[]): number =>
    (first!.lacksBody ? 1e6 : fixedPartsOf(identityIn(first!)).length) - rangeOf(first!).length / 2
  const serials = new Set<string>()
  return [...groups.values()]
    .sort((a, b) => width(a) - width(b))
    .flatMap((members) => {
      const identity = identityIn(members[0]!)
      const best = bestOf(members)
      if (isUnanswerable(best[0]!, context)) return []
      const turns = best.map(({ request, answer }) => ({
        response: responseOf(
          redaction.answer(answer, valuesOf(request), identity, serials),
          labelOf(request, redaction),
          files,
        ),
      }))
      return [mappingOf({ conditions: rangeOf(best[0]!), turns }, pattern(best[0]!))]
    })
}
