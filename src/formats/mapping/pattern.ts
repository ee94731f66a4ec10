import type { Check } from '../../engine/check'
import type { Document } from '../../load/document'
import { Field } from '../../load/field'
import { createContext, type CompileOptions } from '../compile-sources'
import { mappingContext } from '.'
import { compileRequest } from './request'

/** Compiles a request pattern on its own, for searching the journal: once for each base URL that it may be under. */
export function compilePattern(
  document: Document,
  options: CompileOptions,
): { label: string; alternatives: (readonly Check[])[] } {
  const context = mappingContext(createContext(options))
  const requests = [context.base, ...(options.alsoUnder ?? [])].map((base) =>
    compileRequest(new Field(document), { ...context, base, isUndefinedAbsent: true }),
  )
  context.problems.throwIfAny()
  if (context.preparations.length > 0)
    new Field(document).fail('An XSD cannot be used to search the journal', 'Use "xpath".')
  return { label: requests[0]!.label, alternatives: requests.map(({ checks }) => checks) }
}
