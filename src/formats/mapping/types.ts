import type { PipelineStep } from '../steps/types'
import type { DatabaseMapping, MappingEffects, ResourceMapping } from './back-end-types'
import type { CodeBody, CodeMatcher, RequestPredicate, ResponseFunction } from './code-types'

/** In a mock file a scalar counts as it was typed: `007` is those three characters. */
export type Scalar = string | number | boolean

/** Any JSON value. */
export type JsonValue = unknown

/** A scalar matches a value that equals it. Unless it is a number or the file is `literal`, it is a Java regex too. */
export type ValueMatcher = Scalar | MatcherObject | CodeMatcher

/** All that is given must hold. */
export interface MatcherObject {
  /** The value is exactly this text. */
  equals?: Scalar
  /** The value holds this text. */
  contains?: Scalar
  /** A Java regex that the whole value matches. */
  matches?: Scalar | RegExp
  /** The value is exactly one of these. */
  oneOf?: readonly Scalar[]
  /** Whether there is a value at all. */
  exists?: boolean
  /** A matcher that must not hold. */
  not?: ValueMatcher
}

/** Each matcher of a list must pass. In an assertion or a strict override, `undefined` means that the name is absent. */
export interface MatchersByName {
  [name: string]: ValueMatcher | readonly ValueMatcher[] | undefined
}

/** All that is given must hold, and what is not mentioned may be anything. */
export interface RequestPatternFields {
  /** One or a list, in any letter case, or `ANY`. The default is GET, or POST and GET with `graphql`. */
  method?: string | readonly string[]
  /** A path or a full URL, with `:name`, `:name?`, `{name}` and `*`. A last `*` takes the rest, and a first one any start. */
  path?: string | CodeMatcher
  /** A Java regex over the whole path, whose named groups are `params`. Not together with `path`. */
  uri?: string | RegExp
  /** Matchers of query parameters. */
  query?: MatchersByName
  /** Matchers of headers. Names ignore case. */
  headers?: MatchersByName
  /** The same as `headers`. */
  header?: MatchersByName
  /** Matchers of cookies. */
  cookies?: MatchersByName
  /** Matchers of the fields of a URL-encoded or multipart body. An uploaded file counts as its name. */
  form?: MatchersByName
  /** Matchers of the results of `parsing`. */
  content?: MatchersByName
  /** A matcher over the text of the body. */
  body?: ValueMatcher
  /** The body has the bytes of this file. */
  file?: string
  /** The body holds this structure. Objects may have more keys; arrays and scalars must be equal. */
  json?: JsonValue
  /** Matchers of what JSONPath expressions find in the body. */
  jsonPath?: MatchersByName
  /** Matchers of what XPath expressions find in the body. */
  xpath?: MatchersByName
  /** A JSON Schema that the body satisfies, or the file of a JSON Schema or an XSD. */
  schema?: string | { [keyword: string]: JsonValue }
  /** The GraphQL operation. */
  graphql?: GraphqlPattern
  /** A predicate over the whole request. It runs only if all else has matched. */
  where?: RequestPredicate
}

export interface GraphqlPattern {
  /** Its name, from `operationName` or else from the document. */
  operation?: ValueMatcher
  /** The id of a persisted document. */
  documentId?: ValueMatcher
  /** The variables hold this structure. */
  variables?: JsonValue
}

/** `GET /users/:id`, `GET /search?q=text`, `GET https://host/path`, or a pattern in full. */
export type RequestPattern =
  | string
  | (Omit<RequestPatternFields, 'uri'> & { uri?: never })
  | (Omit<RequestPatternFields, 'path'> & { path?: never })

/** Milliseconds, or text such as `250ms` or `2s`. */
export type Duration = number | string

export interface ServerEvent {
  /** A JSON template. It is sent as JSON unless it is a string. */
  data?: JsonValue
  /** The event's type. */
  event?: Scalar
  /** The event's id. */
  id?: Scalar
  /** How long the client is to wait before it connects again. */
  retry?: Duration
  /** A line that clients ignore. */
  comment?: Scalar
  /** The pause before it. */
  delay?: Duration | DurationRange
}

export interface DurationRange {
  /** The shortest time. */
  min: Duration
  /** The longest time. */
  max: Duration
}

export interface HeadersByName {
  [name: string]: Scalar | readonly Scalar[]
}

export interface ResponseFields {
  /** A number or a template. The default is 200. */
  status?: number | `${number}` | `${string}{{${string}`
  /** The reason phrase, as a template. */
  statusText?: Scalar
  /** Handlebars templates by name. A list gives one header each. */
  headers?: HeadersByName
  /** The same as `headers`. */
  header?: HeadersByName
  /** The time before the answer. It is real time, unless the option `timers` is `fake`. */
  delay?: Duration | DurationRange
  /** `false` sends `{{` and `<%` as they stand. */
  template?: boolean
  /** Take the rest of `json`, and the status and headers unless they are given, from the OpenAPI contract or the GraphQL schema. */
  fill?: boolean
  /** Texts in the answer, each replaced by a value of the request such as `query.id`. Recordings write it. */
  echo?: Readonly<Record<string, string>>
  /** After the last of `chunks` or `events`: `close`, the default, `hold` for `mocks.send`, or `cut` to break off. */
  end?: 'close' | 'hold' | 'cut'
}

export interface ErrorCode {
  /** The `code` of the error that the client gets, such as `ENETUNREACH`. */
  code: string
  /** Its message. */
  message?: string
}

export interface HitRange {
  /** The fewest requests. The default is 0. */
  min?: number
  /** The most requests. The default is no limit. */
  max?: number
}

export interface ResponseBodies {
  /** Sent as JSON. Each string is a Handlebars template, and one that is exactly `{{x}}` takes the type of x. */
  json?: JsonValue
  /** A Handlebars template, escaped to suit the content type. In code also bytes, a Blob or a stream. */
  body?: Scalar | CodeBody
  /** Bytes, as Base64. */
  base64?: string
  /** A file, sent unchanged. Its name may be a template. One that ends in `.hbs` is rendered like `body`. */
  file?: string
  /** A file or text with `<% %>` templates. */
  content?: Scalar
  /** Server-sent events. */
  events?: readonly ServerEvent[]
  /** The body in pieces. One of `json` is a line. */
  chunks?: readonly TimedMessage[]
  /** Fail the connection, or never answer. */
  fault?: 'network-error' | 'hang' | 'connection-refused' | 'connection-reset' | 'timeout' | 'dns' | ErrorCode
  /** Let the request go to the real network. */
  passthrough?: boolean
  /** A base URL to forward the request to. */
  proxy?: string
}

type AtMostOne<Choices> = {
  [Key in keyof Choices]-?: Pick<Choices, Key> & { [Other in Exclude<keyof Choices, Key>]?: never }
}[keyof Choices]

/** An answer, with at most one kind of body. */
export type MockResponse = ResponseFields & AtMostOne<ResponseBodies>

export interface ExpressionsByName {
  [name: string]: string
}

/** Named values taken from the body, for `content` matchers and templates. */
export interface Parsing {
  /** XPath 1.0 expressions. */
  XPath?: ExpressionsByName
  /** Jayway JSONPath expressions. */
  JSONPath?: ExpressionsByName
  /** Java regexes. Each gives its first group, or else the whole match. */
  Regex?: ExpressionsByName
}

export interface StateValues {
  [name: string]: JsonValue
}

export interface MappingFields extends MappingEffects {
  /** Shown in the journal, in errors and in coverage. */
  name?: Scalar
  /** The requests that it answers. */
  request?: RequestPattern | null
  /**
   * As in a recording: the request has no query parameter, JSON key, form field or body beyond those given.
   * `path` may then end in a query, and the value `REDACTED` there or in `json` matches any.
   */
  exact?: boolean
  /** Answer only in the test of this name: its file, suites and title, joined by ` > `. Recordings write it. */
  test?: string
  /** Stop matching after this many hits. */
  times?: number
  /** How many requests it must answer in each test, or the test fails. `false` allows any number. */
  expect?: number | HitRange | false
  /** A template, each of whose values has its own `times` and its own place in `responses`. */
  per?: string
  /** Matchers of named state. `null` asks for no value. */
  when?: { [name: string]: ValueMatcher | null }
  /** Named state to set on a match. Names are templates, and values JSON templates. */
  set?: StateValues | object
  /** Values taken from the body, for this mapping alone. */
  parsing?: Parsing
  /** `false` exempts it from the file's `openapi` contract. */
  contract?: boolean
}

export interface MappingAnswers {
  /** The answer. */
  response?: MockResponse | ResponseFunction | null
  /** Answers in turn. The last one repeats. */
  responses?: readonly (MockResponse | ResponseFunction)[]
  /** A pipeline in place of a response. If no step responds, later mappings are tried. */
  steps?: readonly PipelineStep[]
}

export interface MessageContents {
  /** Sent as JSON. In a mock file each string is a template. */
  json?: JsonValue
  /** Text. In a mock file it is a template. */
  body?: Scalar
  /** Bytes, as Base64. */
  base64?: string
  /** A file: as text if its name says so, and else as bytes. */
  file?: string
}

/** A socket's message, or a chunk of a body. */
export type TimedMessage = AtMostOne<MessageContents> & {
  /** The pause before it. */
  delay?: Duration | DurationRange
}

export interface Closing {
  /** The default is 1000. With 1006 the connection breaks off. */
  code?: number
  /** Up to 123 bytes. */
  reason?: Scalar
}

/** What `mocks.send` takes. `event` and `id` are for an event stream, and `close` ends a socket or a stream. */
export type PushedMessage = AtMostOne<MessageContents> & { event?: Scalar; id?: Scalar; close?: boolean | Closing }

/** All that is given must hold of a message, as of a request's body. */
export interface MessagePattern extends Pick<
  RequestPatternFields,
  'body' | 'file' | 'json' | 'jsonPath' | 'xpath' | 'schema' | 'graphql'
> {}

export interface TurnFields extends Pick<MappingFields, 'name' | 'times' | 'per' | 'when' | 'set'> {
  /** Closes the socket after the messages. */
  close?: boolean | Closing
}

export interface SocketRule extends TurnFields {
  /** The messages that it takes. Without it, any. */
  receive?: MessagePattern
  /** The answer. */
  send?: TimedMessage | readonly TimedMessage[]
}

/** A WebSocket server. */
export interface SocketMapping extends TurnFields {
  /** The connections that it accepts, as a request pattern. */
  socket: RequestPattern
  /** The subprotocol, which the client must offer. Without it, the first that is offered. */
  protocol?: string
  /** Sent as the socket opens. */
  open?: TimedMessage | readonly TimedMessage[]
  /** The first entry that matches a client's message answers it. */
  messages?: readonly SocketRule[]
}

/** One entry of a mock file. */
export type Mapping = (MappingFields & AtMostOne<MappingAnswers>) | ResourceMapping | DatabaseMapping | SocketMapping
