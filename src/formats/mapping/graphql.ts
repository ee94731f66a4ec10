import { isJsonObject, parseJson, type Json, type JsonObject } from '../../basics/json'
import { essenceOf } from '../../basics/media-type'
import type { RequestView } from '../../engine/request-view'

export interface GraphqlRequest {
  operation?: string
  /** Empty for a persisted query. */
  document: string
  variables: JsonObject
}

export function graphqlOf(request: RequestView): GraphqlRequest | undefined {
  return request.derive(readGraphql)
}

function readGraphql(request: RequestView): GraphqlRequest | undefined {
  const { query, operationName, variables, extensions } = fieldsOf(request)
  // A persisted query has no text.
  if (typeof query !== 'string' && !operationName && !extensions) return undefined
  const values = typeof variables === 'string' ? parseJson(variables, request.limits.nesting) : variables
  const document = typeof query === 'string' ? query : ''
  return {
    operation: typeof operationName === 'string' && operationName ? operationName : operationsIn(document).next().value,
    document,
    variables: isJsonObject(values) ? values : {},
  }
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
  let previous = ''
  for (const [token] of document.matchAll(/#.*|"""[^]*?(?:"""|$)|"(?:[^"\\\n]|\\.)*"?|[{}()]|[$@]?\w+/g)) {
    if (token.startsWith('#')) continue
    if (depth === 0 && /^(query|mutation|subscription)$/.test(previous)) yield /^\w/.test(token) ? token : undefined
    depth += Number(/^[{(]/.test(token)) - Number(/^[})]/.test(token))
    previous = token
  }
}
