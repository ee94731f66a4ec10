import type { JsonObject } from '../../basics/json'
import { getOrCreate } from '../../basics/once'
import { NO_BYTES } from '../../engine/body'
import { valuesOf } from '../../engine/secrets/request-secrets'
import type { FormatContext } from '../../formats/format'
import { bestOf, isUnanswerable, readEntries, type HarEntry } from '../../formats/har/entries'
import type { Field } from '../../load/field'
import type { BodyFiles } from './body-files'
import { fixedPartsOf, identityOf } from './identity'
import type { Redaction } from './redaction'
import { labelOf, patternOf } from './request-pattern'
import { responseOf } from './response'
import { mappingOf } from './variants'

/** The entries of a HAR file as the mappings of a recording. */
export function mappingsOfHar(
  root: Field,
  context: FormatContext,
  redaction: Redaction,
  files: BodyFiles,
): JsonObject[] {
  const entries = readEntries(root, context).map((entry) => ({
    ...entry,
    answer: { ...entry.reply, bytes: entry.reply.body ?? NO_BYTES },
  }))
  for (const { request, answer } of entries) redaction.learn(request, answer)
  const pattern = ({ request, lacksBody }: HarEntry): JsonObject[string] =>
    patternOf(request, request.url.origin, redaction, files, lacksBody)
  const groups = new Map<string, typeof entries>()
  for (const entry of entries) getOrCreate(groups, identityOf(pattern(entry), redaction.ignored), () => []).push(entry)

  // What takes any value must not hide what knows its own.
  const width = ([identity, [first]]: [string, HarEntry[]]): number =>
    first!.lacksBody ? 1e6 : fixedPartsOf(identity).length
  const serials = new Set<string>()
  return [...groups]
    .sort((a, b) => width(a) - width(b))
    .flatMap(([identity, members]) => {
      const best = bestOf(members)
      if (isUnanswerable(best[0]!, context)) return []
      const turns = best.map(({ request, answer }) => ({
        response: responseOf(
          redaction.answer(answer, valuesOf(request), identity, serials),
          labelOf(request, redaction),
          files,
        ),
      }))
      return [mappingOf({ conditions: [], turns }, pattern(best[0]!))]
    })
}
