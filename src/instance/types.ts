import type { Limits } from '../basics/limits'
import type { ReceivedRequest } from '../formats/mapping/code-types'
import type { MockFile } from '../formats/mapping/file-types'
import type { Mapping, PushedMessage, RequestPattern } from '../formats/mapping/types'
import type { MswHandler, MswSocketHandler } from '../formats/msw/types'
import type { Extensions } from '../formats/steps/extensions'

// As @types/node does. TypeScript has its own library for these only from version 5.2.
declare global {
  interface SymbolConstructor {
    readonly dispose: unique symbol
  }
  interface Disposable {
    [Symbol.dispose](): void
  }
}

/** What importing a mock file gives under `mockweave/vite`: the file, and all the files that it refers to. */
export interface BundledSource {
  readonly mockweaveBundle: { readonly entry: string }
}

/** A file or folder, an object in the mock file's shape, one mapping, an MSW handler, or a list of these. */
export type MockSource =
  string | URL | MockFile | Mapping | MswHandler | MswSocketHandler | BundledSource | readonly MockSource[]

/** A host, a URL prefix, a regex over the URL, or a predicate. */
export type PassthroughRule = string | RegExp | ((request: Request) => boolean)

export interface MockOptions {
  /** Where paths are tried after the calling file's folder. The default is the nearest folder with a `package.json`. */
  root?: string
  /** The base URL of sources that have none of their own. */
  baseUrl?: string
  /**
   * What happens to a request that no mock answers. With `'fail'`, the default, it fails and so does the test.
   * With `'warn'` only the request fails. A function may return a `Response` or `'passthrough'`, or throw to fail the test.
   */
  onUnmatched?: 'fail' | 'warn' | 'passthrough' | UnmatchedHandler
  /** Requests that go to the real network without any mock being tried. */
  passthrough?: PassthroughRule | readonly PassthroughRule[]
  /**
   * Makes each mapping that is given to `use` an expectation. It must be hit exactly once in its test, or as often as its
   * `times`, `responses` or `expect` say, and the request may hold nothing beyond what the mapping names.
   */
  strict?: boolean
  /** With `'fake'`, delays follow the runner's fake timers where a test has turned those on. The default is `'real'`. */
  timers?: 'real' | 'fake'
  /** The scenarios that every test begins in. */
  scenario?: string | readonly string[]
  /** The seed of all randomness. It is fixed by default, so each run sees the same values. */
  seed?: number | 'random'
  /** Fills the context `global-metadata` of pipelines. */
  globals?: Readonly<Record<string, string | number | boolean>>
  /** Your own steps, constructs and Handlebars helpers. */
  extensions?: Extensions
  /** A mock file that is loaded if it exists. With `MOCKWEAVE_RECORD=1`, unmatched requests are sent on and added to it. */
  record?: string
  /**
   * The names whose values are kept out of recordings and masked in reports. A list replaces the default names,
   * and `{ add, keep }` adjusts them.
   */
  redact?: readonly (string | RegExp)[] | { add?: readonly (string | RegExp)[]; keep?: readonly (string | RegExp)[] }
  /** Names in a query, a form or JSON that recordings and HAR files leave out of matching, such as a timestamp's. */
  ignore?: readonly string[]
  /** Write which mocks were hit to `.mockweave/coverage`, or to the given folder. */
  coverage?: boolean | string
  /** Raises or lowers the limits of size and depth. */
  limits?: Partial<Limits>
  /** OpenAPI documents and GraphQL schemas to which every request that they cover, and every answer to it, is held. */
  contract?: string | URL | BundledSource | readonly (string | URL | BundledSource)[]
  /** Settings for OpenAPI documents that are sources. */
  openapi?: {
    /** Answer as a working back end does: by the request, with collections that remember, and with refusals. */
    live?: boolean
    /** With `match`, a request whose values equal a named example gets the response example of the same name. */
    examples?: 'match'
  }
  /** Settings for WireMock stubs. */
  wiremock?: {
    /** Render every response as a template, as WireMock's `--global-response-templating` does. */
    globalTemplating?: boolean
  }
}

type UnmatchedResult = Response | 'passthrough' | undefined | void
export type UnmatchedHandler = (request: Request, report: string) => UnmatchedResult | Promise<UnmatchedResult>

export interface JournalEntry extends ReceivedRequest {
  /** The name of the mapping that answered, or else a summary such as `GET /users/:id`. */
  mapping: string | undefined
  /** The file and line of that mapping. */
  source: string | undefined
  status: number | undefined
  /** What a mock answered, unless that was a fault or a passthrough. This member is not enumerable. */
  readonly response: JournalResponse | undefined
}

export interface JournalResponse {
  status: number
  /** By lower-case name. */
  headers: Record<string, string>
  /** The body as text. Of a stream, as much as has been sent so far. */
  readonly body: string
  /** The body parsed, if it is JSON. */
  readonly json: unknown
  /** This member is not enumerable. */
  readonly bytes: Uint8Array
}

/** Answers that are being kept back. */
export interface Hold {
  /** Resolves with the first request whose answer is kept back. */
  readonly request: Promise<JournalEntry>
  /** Lets the answers go, and keeps no later one back. */
  release(): void
}

/** What a client has sent over a socket. */
export interface ReceivedMessage {
  /** Of the socket. */
  url: string
  /** As text. */
  body: string
  /** Parsed, if it is JSON. */
  json: unknown
  bytes: Uint8Array
}

/** The items behind a resource. Each item that it returns is a copy, and has its hidden fields. */
export interface MockCollection<Item extends object = Record<string, unknown>> {
  /** All items, or those that have these values or pass this test. */
  all(where?: Partial<Item> | ((item: Item) => unknown)): Item[]
  get(key: string | number | bigint): Item | undefined
  /** Makes up a missing key, and throws if the key is taken. */
  add(item: Partial<Item>): Item
  /** Sets these fields, and removes those that are `undefined`. It throws if there is no such item. */
  update(key: string | number | bigint, changes: Partial<Item>): Item
  /** Returns the item that it has removed. It throws if there is no such item. */
  remove(key: string | number | bigint): Item
  clear(): void
}

/** Loaded mocks, with their state and their journal. */
export interface Mocks extends Disposable {
  /** Resolves with the answer, or `undefined` if nothing matches. Rejects with a `MockError` if a mock fails. */
  handle(request: Request): Promise<Response | undefined>
  /** Puts more mocks in front, until the next reset. Of several sources, the first is tried first. */
  use(source: MockSource): void
  use(...sources: MockSource[]): void
  /** Puts these scenarios in front, in place of those chosen before, until the next reset. The first is tried first. */
  scenario(...names: (string | readonly string[])[]): void
  /** A copy of the named state. */
  readonly state: Readonly<Record<string, unknown>>
  /** Sets these names, and leaves the others. */
  setState(values: object): void
  /**
   * The collection of a resource, of the key `collections`, or of a live OpenAPI document. It follows resets and `isolate`.
   * @example mocks.collection<Game>('games').add({ title: 'Go' })
   */
  collection<Item extends object = Record<string, unknown>>(name: string): MockCollection<Item>
  /**
   * Resolves with a token for the first user who has these values. With `auth.cookie` it also sets the cookie, where there is
   * a DOM or a Playwright context.
   * @example const token = await mocks.signIn({ id: 2 })
   */
  signIn(user: object): Promise<string>
  /** The requests since the last reset, oldest first. */
  requests(pattern?: RequestPattern): JournalEntry[]
  /** Resolves with a request already seen or still to come. With `timeout`, in milliseconds, it gives up and says why. */
  waitForRequest(pattern: RequestPattern, options?: { timeout?: number }): Promise<JournalEntry>
  /** Keeps back the answers to the requests that match from now on, until `release()` or the next reset. */
  hold(pattern: RequestPattern): Hold
  /** Pushes to the open sockets and held streams whose request matches. It rejects if there is none. */
  send(pattern: RequestPattern, message: PushedMessage): Promise<void>
  /** What clients have sent over sockets since the last reset. A pattern can test both the socket and the message. */
  messages(pattern?: RequestPattern): ReceivedMessage[]
  /** Takes back state, sessions, counters, overrides, the journal and the seed, and ends pending delays, sockets and streams. */
  reset(): void
  /**
   * Lets pending requests settle, and then rejects with all that must fail the test so far, such as unmatched requests and
   * unmet expectations.
   * Each failure is reported once. A test runner that mockweave knows does this for you after each test.
   * @example afterEach(() => mocks.verify().finally(mocks.reset))
   */
  verify(): Promise<void>
  /** Runs `run` with its own state, overrides and journal, for `test.concurrent`. */
  isolate<T>(run: () => T | Promise<T>): Promise<T>
  /** Stops intercepting. A test runner does this for you. */
  close(): void
}
