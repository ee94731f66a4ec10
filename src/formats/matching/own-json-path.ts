import { stringifyJson } from '../../basics/json'
import type { RequestView } from '../../engine/request-view'
import { parseJavaJson } from '../../languages/java/json'
import type { JavaValue } from '../../languages/java/value'
import type { JsonPath } from '../../languages/jsonpath'
import { onDemand } from '../../load/on-demand'
import { javaJsonOf, jsonPathLanguage } from './body-views'

const scriptedLanguage = onDemand(() => import('../../languages/jsonpath/scripted'))

/** What an expression finds: one value if it is definite, and else a list. */
export type FindInBody = (request: RequestView) => { found: JavaValue | undefined; isDefinite: boolean }

// Jayway takes these for names.
const MAY_BE_SCRIPTED = /\.length\b(?!\()|[\^~](?=$|[.[^~])|@\w+/

export function inJaywaysDialect(path: JsonPath): FindInBody {
  return (request) => {
    const document = javaJsonOf(request)
    return { found: document === undefined ? undefined : path.tryRead(document), isDefinite: path.isDefinite }
  }
}

/** JSONPath in our own format: Jayway's dialect, and where that refuses or finds nothing, that of jsonpath-plus. */
export function compileOwnJsonPath(expression: string): FindInBody {
  const { compileJsonPath } = jsonPathLanguage()
  let first: FindInBody
  try {
    first = inJaywaysDialect(compileJsonPath(expression))
  } catch (error) {
    if (!scriptedLanguage().isScripted(expression)) throw error
    return inScriptedDialect(expression)
  }
  if (!MAY_BE_SCRIPTED.test(expression)) return first
  const second = inScriptedDialect(expression, false)
  return (request) => {
    const result = first(request)
    const { found, isDefinite } = result
    const isNothing = found === undefined || (!isDefinite && Array.isArray(found) && found.length === 0)
    const other = isNothing ? second(request) : undefined
    return other?.found === undefined ? result : other
  }
}

function inScriptedDialect(expression: string, isChecked: boolean = true): FindInBody {
  const { checkScripted, compileScripted } = scriptedLanguage()
  if (isChecked) checkScripted(expression)
  const { findAll, isDefinite } = compileScripted(expression)
  return ({ json }) => {
    const all = json === undefined ? undefined : findAll(json)
    const found = isDefinite ? all?.[0] : all
    return {
      found: found === undefined ? undefined : parseJavaJson(stringifyJson(found), { nesting: Infinity }),
      isDefinite,
    }
  }
}
