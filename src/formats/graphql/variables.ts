import { cloneJson, isJsonObject, own, parseJson, setOwn, type Json, type JsonObject } from '../../basics/json'
import { valuesNamed, type RequestView } from '../../engine/request-view'
import { graphqlOf } from '../mapping/graphql'

/** The variables of a request. An upload leaves null in the place of each file, and here the file's name stands there. */
export function variablesOf(request: RequestView): JsonObject {
  const { variables } = graphqlOf(request)!
  const [text] = valuesNamed(request.form, 'map')
  const places = typeof text === 'string' ? parseJson(text) : undefined
  if (!isJsonObject(places)) return variables
  const operation: JsonObject = { variables: cloneJson(variables) }
  for (const [part, paths] of Object.entries(places)) {
    const [file] = valuesNamed(request.form, part)
    for (const keys of [paths].flat().map((path) => String(path).split('.'))) {
      const owner = keys
        .slice(0, -1)
        .reduce<Json | undefined>(
          (value, key) => (value && typeof value === 'object' ? own(value as JsonObject, key) : undefined),
          operation,
        )
      const isPlaceholder = owner && typeof owner === 'object' && own(owner as JsonObject, keys.at(-1)!) === null
      if (isPlaceholder && file !== undefined)
        setOwn(owner as JsonObject, keys.at(-1)!, typeof file === 'string' ? file : file.name)
    }
  }
  return operation.variables as JsonObject
}
