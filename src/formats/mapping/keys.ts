import type * as BackEnd from './back-end-types'
import type { GraphqlSettings, MockFile, MockScenario } from './file-types'
import type * as Shape from './types'

// Listing every key of a type, and no other, makes the compiler hold the loader and the types together.
function keysOf<T>(keys: Record<keyof T, 1>): (keyof T & string)[] {
  return Object.keys(keys) as (keyof T & string)[]
}

export const ROOT_KEYS = keysOf<MockFile>({
  mapping: 1,
  parsing: 1,
  baseUrl: 1,
  state: 1,
  include: 1,
  openapi: 1,
  literal: 1,
  delay: 1,
  scenarios: 1,
  auth: 1,
  graphql: 1,
  collections: 1,
  $schema: 1,
})
export const SCENARIO_KEYS = keysOf<MockScenario>({
  description: 1,
  mapping: 1,
  state: 1,
  delay: 1,
  include: 1,
  collections: 1,
})
export const ANSWER_KEYS = keysOf<Shape.MappingAnswers>({ response: 1, responses: 1, steps: 1 })
export const EFFECT_KEYS = keysOf<BackEnd.MappingEffects>({ user: 1, add: 1, signIn: 1, signOut: 1 })
export const MAPPING_KEYS = [
  ...EFFECT_KEYS,
  ...keysOf<Omit<Shape.MappingFields, keyof BackEnd.MappingEffects>>({
    name: 1,
    request: 1,
    exact: 1,
    test: 1,
    times: 1,
    expect: 1,
    per: 1,
    when: 1,
    set: 1,
    parsing: 1,
    contract: 1,
  }),
  ...ANSWER_KEYS,
]
export const RESOURCE_KEYS = keysOf<BackEnd.ResourceMapping>({
  resource: 1,
  collection: 1,
  hidden: 1,
  unique: 1,
  user: 1,
  where: 1,
  defaults: 1,
  relations: 1,
  item: 1,
  read: 1,
  create: 1,
  update: 1,
  delete: 1,
  data: 1,
  key: 1,
  list: 1,
  delay: 1,
  name: 1,
  when: 1,
  contract: 1,
})
export const DATABASE_KEYS = keysOf<BackEnd.DatabaseMapping>({
  resources: 1,
  user: 1,
  delay: 1,
  name: 1,
  when: 1,
  contract: 1,
})
export const OPERATION_KEYS = keysOf<BackEnd.ResourceOperation>({ status: 1, json: 1, user: 1 })
export const COLLECTION_KEYS = keysOf<BackEnd.CollectionSettings>({ data: 1, key: 1, hidden: 1, unique: 1 })
export const AUTH_KEYS = keysOf<BackEnd.Auth>({
  users: 1,
  cookie: 1,
  issuer: 1,
  audience: 1,
  clients: 1,
  claims: 1,
  expiresIn: 1,
  unauthorized: 1,
  forbidden: 1,
  invalidCredentials: 1,
})
export const REQUEST_KEYS = keysOf<Shape.RequestPatternFields>({
  method: 1,
  path: 1,
  uri: 1,
  query: 1,
  headers: 1,
  header: 1,
  cookies: 1,
  form: 1,
  content: 1,
  body: 1,
  file: 1,
  json: 1,
  jsonPath: 1,
  xpath: 1,
  schema: 1,
  graphql: 1,
  where: 1,
})
export const FAULT_KEYS = keysOf<Shape.ErrorCode>({ code: 1, message: 1 })
export const GRAPHQL_KEYS = keysOf<Shape.GraphqlPattern>({ operation: 1, documentId: 1, variables: 1 })
export const GRAPHQL_FILE_KEYS = keysOf<GraphqlSettings>({ schema: 1, path: 1, scalars: 1, fields: 1, types: 1 })
export const MATCHER_KEYS = keysOf<Shape.MatcherObject>({
  equals: 1,
  contains: 1,
  matches: 1,
  oneOf: 1,
  exists: 1,
  not: 1,
})
export const BODY_KEYS = keysOf<Shape.ResponseBodies>({
  json: 1,
  body: 1,
  base64: 1,
  file: 1,
  content: 1,
  events: 1,
  chunks: 1,
  fault: 1,
  passthrough: 1,
  proxy: 1,
})
export const RESPONSE_KEYS = [
  ...keysOf<Shape.ResponseFields>({
    status: 1,
    statusText: 1,
    headers: 1,
    header: 1,
    delay: 1,
    template: 1,
    echo: 1,
    fill: 1,
    end: 1,
  }),
  ...BODY_KEYS,
]
export const EVENT_KEYS = keysOf<Shape.ServerEvent>({ data: 1, event: 1, id: 1, retry: 1, comment: 1, delay: 1 })
export const RANGE_KEYS = keysOf<Shape.DurationRange>({ min: 1, max: 1 })
export const PARSING_KEYS = keysOf<Shape.Parsing>({ XPath: 1, JSONPath: 1, Regex: 1 })
export const CONTENT_KEYS = keysOf<Shape.MessageContents>({ json: 1, body: 1, base64: 1, file: 1 })
const TURN_KEYS = keysOf<Shape.TurnFields>({ name: 1, times: 1, per: 1, when: 1, set: 1, close: 1 })
export const SOCKET_KEYS = [
  ...keysOf<Omit<Shape.SocketMapping, keyof Shape.TurnFields>>({ socket: 1, protocol: 1, open: 1, messages: 1 }),
  ...TURN_KEYS,
]
export const SOCKET_RULE_KEYS = [
  ...keysOf<Omit<Shape.SocketRule, keyof Shape.TurnFields>>({ receive: 1, send: 1 }),
  ...TURN_KEYS,
]
export const RECEIVE_KEYS = keysOf<Shape.MessagePattern>({
  body: 1,
  file: 1,
  json: 1,
  jsonPath: 1,
  xpath: 1,
  schema: 1,
  graphql: 1,
})
