import type { Json, JsonObject } from '../basics/json'
import type { Limits } from '../basics/limits'
import type { Exchange } from '../engine/exchange'
import type { HttpReply } from '../engine/reply'
import type { Route } from '../engine/route'
import type { Scenario } from '../engine/scenario'
import type { Field } from '../load/field'
import type { Problems } from '../load/problems'
import type { ProjectFiles } from '../load/project-files'
import type { BaseUrl } from './base-url'
import type { AuthScope } from './mapping/auth/lookup'
import type { MappingContext } from './mapping/context'
import type { Parsers } from './mapping/parsing'
import type { Extensions } from './steps/extensions'
import type { StoreScope } from './store/scope'

/** A format turns a document into routes, and that is all that the rest of mockweave asks of it. */
export interface Format {
  compile(root: Field, context: FormatContext): Route[]
}

/** Completes a reply from a contract, if the request is one of its operations. */
export type Filler = (exchange: Exchange, reply: HttpReply, hasStatus: boolean) => HttpReply | undefined

/** Gives a text on which all processes agree, such as a key. The first to need it makes it with `create`. */
export type SharedText = (name: string, create: () => Promise<string>) => Promise<string>

export interface FormatHooks {
  /** Reads a key at the root of a mock file, before its mappings. What it returns is applied to each of the file's own routes. */
  onMockFile?(root: Field, context: MappingContext): ((route: Route) => Route) | undefined
  /** Wraps the compilation of one mapping, which gives a route for each base URL. Resources and sockets do not pass here. */
  aroundMapping?(entry: Field, context: MappingContext, next: (context: MappingContext) => Route[]): Route[]
}

/** The options that formats read. */
export interface FormatOptions {
  hooks: readonly FormatHooks[]
  limits: Limits
  extensions?: Extensions
  globals?: Readonly<Record<string, Json>>
  wiremock?: { globalTemplating?: boolean }
  ignore?: readonly string[]
  openapi?: { live?: boolean; examples?: 'match' }
  /** Set for a server, which stands in for whatever origin a mock names. */
  ignoresOrigins?: boolean
  /** Set for what is given to `use`. */
  isOverride?: boolean
  /** For an override: the contracts of the first sources. */
  inheritedFillers?: readonly Filler[]
  /** Also look for what would otherwise fail only on a request. */
  lint?: boolean
  /** For an override: base URLs under which its mappings answer too, unless it sets its own. */
  alsoUnder?: readonly BaseUrl[]
  /** For an override: `parsing` entries that it may name without defining them. */
  inheritedParsers?: Parsers
  /** Whether a plain value in a pattern is text alone, and no regex. */
  hasLiteralValues?: boolean
  /** Gives the module `@faker-js/faker/locale/en`. */
  loadFaker(): unknown
  /** Gives the package `graphql`. */
  loadGraphql(): unknown
  sharedText: SharedText
  /** Undoes a content encoding at once. A page has no way to do that. */
  decompressNow?(bytes: Uint8Array, encoding: string, limits: Limits): Uint8Array
}

export interface FormatContext extends FormatOptions {
  files: ProjectFiles
  problems: Problems
  base: BaseUrl
  /** The base URLs that files have set. */
  bases: BaseUrl[]
  /** The root `parsing` of each file. */
  fileParsers: Parsers[]
  scenarios: Scenario[]
  /** Of all contracts. */
  fillers: Filler[]
  /** The roots that say `literal: true`. */
  literalFiles: Field[]
  store: StoreScope
  auth: AuthScope
  /** They run once all sources have compiled, for what may be declared later than it is named. */
  finalChecks: ((problems: Problems) => void)[]
  state: JsonObject
  defaultState: JsonObject
  /** Work that must end before the first request. */
  preparations: Promise<unknown>[]
  /** How often each file has been included under each base URL. */
  copies: Map<string, number>
  /** The files that led to this one, itself included. */
  chain: readonly string[]
  /** Compiles a file or a folder of any format. */
  include(path: string, context: FormatContext): Route[]
}
