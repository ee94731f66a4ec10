import { messageOf } from '../../basics/errors'
import type { Field } from '../../load/field'
import type { Problems } from '../../load/problems'
import { entriesOf, METHODS, nodeOf, type Api } from './api'
import { regexOf } from './pattern'
import { FILES } from './references'

type Warn = (path: readonly string[], message: string) => void

const OF_PATH_ITEM = /^(summary|description|servers|parameters|additionalOperations)$/
/** Their values are data, in which anything may stand. */
const DATA = /^(example|value|dataValue|default|enum|const)$/
/** Their keys are names that the author has chosen. */
const NAMES = /^(properties|responses|schemas|definitions|headers|parameters|examples)$/

/** Warns of each part of a document that is not understood, and so is neither answered nor checked. */
export function warnOfIgnoredParts(api: Api, problems: Problems): void {
  const warn: Warn = (path, message) => problems.warn(() => nearest(api.field, path).problem(message, undefined, 'key'))
  for (const [path, value] of entriesOf(api.root.paths)) {
    if (path.startsWith('/')) checkPathItem(api, path, value, warn)
    else warn(['paths', path], `"${path}" is ignored, because a path must begin with a slash`)
  }
  if (api.root.webhooks) warn(['webhooks'], 'Webhooks are ignored, because mockweave sends no requests of its own')
  checkValues(api, api.root, [], warn)
}

function checkPathItem(api: Api, path: string, value: unknown, warn: Warn): void {
  for (const [key, member] of entriesOf(api.resolveIfPossible(value))) {
    const place = ['paths', path, key]
    if (!METHODS.test(key)) {
      if (!OF_PATH_ITEM.test(key)) warn(place, `"${key}" is ignored, because it is not a method in lower case`)
      continue
    }
    const operation = api.resolveIfPossible(member)
    if (!operation) continue
    const codes = entriesOf(api.resolveIfPossible(operation.responses)).map(([code]) => code)
    if (codes.length === 0) warn(place, 'The operation documents no response, so it answers with an empty 200')
    for (const code of codes.filter((each) => !/^([1-5](\d\d|xx)|default)$/i.test(each)))
      warn([...place, 'responses', code], `"${code}" is not a status code`)
    if (operation.callbacks)
      warn([...place, 'callbacks'], 'Callbacks are ignored, because mockweave sends no requests of its own')
  }
}

function checkValues(api: Api, value: unknown, path: readonly string[], warn: Warn): void {
  if (typeof value !== 'object' || value === null) return
  const holdsNames = NAMES.test(path.at(-1) ?? '') && path.at(-2) !== 'properties'
  const { $ref, pattern, externalValue, dataValue } = holdsNames ? nodeOf(undefined) : nodeOf(value)
  if (typeof pattern === 'string' && !regexOf(pattern))
    warn([...path, 'pattern'], 'The pattern is not a JavaScript regex, so it is not checked')
  if (typeof externalValue === 'string' && dataValue === undefined)
    warn([...path, 'externalValue'], 'An example with "externalValue" is not read')
  try {
    if (typeof $ref === 'string') api.target($ref)
  } catch (error) {
    warn([...path, '$ref'], messageOf(error))
  }
  for (const [key, inner] of Object.entries(value))
    if (holdsNames || key === FILES || !(DATA.test(key) || key.startsWith('x-')))
      checkValues(api, inner, [...path, key], warn)
}

/** A part may come from another file, and is then reported where it is referred to. */
function nearest(field: Field, [key, ...rest]: readonly string[]): Field {
  const inner = key === undefined ? undefined : field.isList ? field.items()[Number(key)] : field.child(key)
  return inner ? nearest(inner, rest) : field
}
