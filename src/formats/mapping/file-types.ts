import type { Auth, CollectionsByName, TextsByName, ValuesByName } from './back-end-types'
import type { Duration, DurationRange, Mapping, Parsing, StateValues } from './types'

export interface MockFile {
  /** The first entry that matches answers. */
  mapping?: readonly Mapping[] | null
  /** Values taken from the body, for all mappings. */
  parsing?: Parsing
  /** An origin with an optional path prefix, or a prefix alone. Only requests under it reach this file. */
  baseUrl?: string
  /** The first values of named state. */
  state?: StateValues | object
  /** Collections by name, with their items. One that there is already gets these items in place of its own. */
  collections?: CollectionsByName
  /** The users who can sign in, and what their tokens are like. */
  auth?: Auth
  /** Files or folders of any format, tried after this file's own mappings. */
  include?: string | readonly string[]
  /** An OpenAPI document that this file's responses, and the requests that it answers, must satisfy. */
  openapi?: string
  /** A GraphQL schema that answers what the mappings leave, and that this file's own GraphQL mappings must satisfy. */
  graphql?: string | readonly string[] | GraphqlSettings
  /** `true` makes plain values in patterns text alone, and no regexes: in this file, and in its instance's overrides and assertions. */
  literal?: boolean
  /** The time before each answer that has no delay of its own. */
  delay?: Duration | DurationRange
  /** Parts that go in front when they are chosen by name. */
  scenarios?: Readonly<Record<string, MockScenario | null>>
  /** The JSON Schema for editors. */
  $schema?: string
}

export interface MockScenario extends Pick<MockFile, 'mapping' | 'state' | 'include' | 'collections'> {
  /** Shown in the inspector. */
  description?: string
  /** The least time before any answer of the instance. */
  delay?: Duration | DurationRange
}

export interface GraphqlSettings {
  /** Files or a folder of SDL, or an introspection result in JSON. */
  schema: string | readonly string[]
  /** Where it answers. The default is any path that ends in `/graphql`. */
  path?: string
  /** JSON templates for the values of scalars, by their names. */
  scalars?: ValuesByName
  /** JSON templates by `Type.field`. They also see `id`, `args` and `parent`. */
  fields?: ValuesByName
  /** For each of these object types, the collection that holds its objects. */
  types?: TextsByName
}
