import type { Duration, DurationRange, JsonValue, MappingFields, MatchersByName, MockResponse, Scalar } from './types'

/** JSON templates by name. */
export interface ValuesByName {
  [name: string]: JsonValue
}

export interface TextsByName {
  [name: string]: string
}

/** `true` asks for any user who is signed in, and matchers for one with those fields. A template must equal the field. */
export type UserCondition = boolean | MatchersByName

export interface CollectionSettings {
  /** Its first items, or a JSON or YAML file of them. */
  data?: string | readonly object[]
  /** The field that identifies an item, which may be nested. The default is `id`. */
  key?: string
  /** Fields that no answer shows, and by which no request can search or filter. */
  hidden?: string | readonly string[]
  /** Fields in which no two items may have the same value. A request that would repeat one gets a 409. */
  unique?: string | readonly string[]
}

export interface CollectionsByName {
  [name: string]: string | readonly object[] | CollectionSettings
}

export interface ResourceOperation {
  /** The status of a request that succeeds. */
  status?: number
  /** A JSON template for the answer, with `item`. */
  json?: JsonValue
  /** Who may do it, in place of the resource's `user`. */
  user?: UserCondition
}

export interface ResourceFields {
  /** Answers 401 without a valid token, and 403 for a user who does not match. */
  user?: UserCondition
  /** The time before each answer. */
  delay?: Duration | DurationRange
  /** Shown in the journal, in errors and in coverage. */
  name?: Scalar
  /** Matchers of named state. */
  when?: MappingFields['when']
  /** `false` exempts it from the file's `openapi` contract. */
  contract?: boolean
}

/** A collection that answers GET, POST, PUT, PATCH and DELETE. */
export interface ResourceMapping extends CollectionSettings, ResourceFields {
  /** Its path, such as `/todos`. */
  resource: string
  /** The name of its collection, if that is not the end of its path. Without `data`, it shares the collection of that name. */
  collection?: string
  /** The values that its items have. Other items are out of reach, and a new item gets these values. */
  where?: ValuesByName
  /** Values for the fields that a new item lacks. */
  defaults?: ValuesByName
  /** `host: members` adds to each item, as `host`, the member that its `hostId` names. */
  relations?: TextsByName
  /** A JSON template for a list's envelope, with `items`, `total`, `page` and `pages`. */
  list?: JsonValue
  /** A JSON template for the envelope of one item, with `item`. */
  item?: JsonValue
  /** GET of the list and of an item. `false` leaves it out. */
  read?: boolean | ResourceOperation
  /** POST. `false` leaves it out. */
  create?: boolean | ResourceOperation
  /** PUT and PATCH. `false` leaves them out. */
  update?: boolean | ResourceOperation
  /** DELETE. `false` leaves it out. */
  delete?: boolean | ResourceOperation
}

/** A file of json-server's. */
export interface DatabaseMapping extends ResourceFields {
  /** The file, or its content. Each list of items is a resource, and each other key a single value. */
  resources: string | object
}

export interface MappingEffects {
  /** Answers 401 without a valid token, and 403 for a user who does not match. */
  user?: UserCondition
  /** Adds an item to each of these collections, in order. Templates see those before as `added.<collection>`. */
  add?: ValuesByName
  /** Signs in the user with these values, or answers 401. Templates then see `token` and `user`. */
  signIn?: ValuesByName
  /** Ends the sign-in of the request's token. */
  signOut?: boolean
}

export interface SecretsByClient {
  [clientId: string]: string | null
}

export interface Auth {
  /** The collection of the users. */
  users?: string
  /** The name of a cookie that holds the token. A bearer token is taken in any case. */
  cookie?: string
  /** The URL of an OpenID provider, which then answers for these users. */
  issuer?: string
  /** The `aud` of access tokens. */
  audience?: string | readonly string[]
  /** The provider's clients with their secrets, or `null` for a public client. Without it, any client is taken. */
  clients?: SecretsByClient
  /** Further claims of each token, as JSON templates with `user`. */
  claims?: ValuesByName
  /** How long a token is valid, such as `15m`. The default is `1h`. */
  expiresIn?: string
  /** The answer to a request without a valid token. Its status is 401 unless it gives one. */
  unauthorized?: MockResponse
  /** The answer to a user who does not match. Its status is 403 unless it gives one. */
  forbidden?: MockResponse
  /** The answer to a `signIn` that finds no user. The default is `unauthorized`. */
  invalidCredentials?: MockResponse
}
