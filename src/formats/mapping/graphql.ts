import { isJsonObject, parseJson, type Json, type JsonObject } from '../../basics/json'
import { essenceOf } from '../../basics/media-type'
import type { RequestView } from '../../engine/request-view'

export interface GraphqlRequest {
  /** As the request names it, or else that of the document's first operation. */
  operation?: string
  /** Only if the request gives it. */
  operationName?: string
  documentId?: string
  extensions?: JsonObject
  /** Why no server could tell which operation to run. */
  flaw?: string
  /** Empty for a persisted query. */
  document: string
  variables: JsonObject
}

export function graphqlOf(request: RequestView): GraphqlRequest | undefined {
  return request.derive(readGraphql)
}

function readGraphql(request: RequestView): GraphqlRequest | undefined {
  const { query, variables, extensions, ...fields } = fieldsOf(request)
  const [operationName, documentId] = [fields.operationName, fields.documentId].map(
    (value) => (typeof value === 'string' && value) || undefined,
  )
  // A persisted query has no text.
  if (typeof query !== 'string' && !fields.operationName && !extensions && !documentId) return undefined
  const asObject = (given: Json | undefined): JsonObject | undefined => {
    const value = typeof given === 'string' ? parseJson(given, request.limits.nesting) : given
    return isJsonObject(value) ? value : undefined
  }
  const document = typeof query === 'string' ? query : ''
  const names = [...operationsIn(document)]
  return {
    operation: operationName ?? names[0],
    operationName,
    documentId,
    document,
    variables: asObject(variables) ?? {},
    extensions: asObject(extensions),
    flaw: flawOf(names, operationName),
  }
}

function flawOf(names: readonly (string | undefined)[], operationName: string | undefined): string | undefined {
  if (operationName === undefined)
    return names.length > 1
      ? `the document has ${names.length} operations, and no "operationName" chooses one`
      : undefined
  return names.length > 0 && !names.includes(operationName)
    ? `the document has no operation named ${operationName}`
    : undefined
}

function fieldsOf(request: RequestView): Partial<Record<string, Json>> {
  const fromUrl = (): Record<string, string> => Object.fromEntries(request.query)
  if (essenceOf(request.contentType) === 'application/graphql') return { ...fromUrl(), query: request.text }
  const upload = request.form.find(([name]) => name === 'operations')?.[1]
  const body = typeof upload === 'string' ? parseJson(upload, request.limits.nesting) : request.json
  // Over a socket, graphql-ws wraps the request.
  const fields = request.isSocket && isJsonObject(body) ? (body.payload ?? body) : body
  return isJsonObject(fields) ? fields : fromUrl()
}

/** The name of each operation of a document, past comments, strings and fragments. */
export function* operationsIn(document: string): Generator<string | undefined, undefined> {
  let depth = 0
  /** How many tokens of the present definition have gone by, and the first of them. */
  let [count, keyword] = [0, '']
  for (const [token] of document.matchAll(/#.*|"""[^]*?(?:"""|$)|"(?:[^"\\\n]|\\.)*"?|[{}()]|[$@]?\w+/g)) {
    if (/^[#"]/.test(token)) continue
    if (count === 0) keyword = token
    if (count === 0 && token === '{') yield undefined
    if (count === 1 && /^(query|mutation|subscription)$/.test(keyword)) yield /^\w/.test(token) ? token : undefined
    depth += Number(/^[{(]/.test(token)) - Number(/^[})]/.test(token))
    count = depth === 0 && token === '}' ? 0 : count + 1
  }
}
