import type { MaybeAsync } from '../basics/maybe-async'
import type { Position } from '../basics/position'
import type { Network, Services } from '../engine/exchange'
import type { FormatOptions, SharedText } from '../formats/format'
import type { HandlerRules } from '../formats/msw/rules'
import type { FileSystem } from '../load/file-system'
import type { ParseCache } from '../load/parse-cache'
import type { FeatureFactory } from './feature'
import type { SignInCookie } from './sign-in'

/** The place in the user's code that gave a source. */
export interface Caller {
  folder: string
  /** Tried after `folder`, such as that of a runner's configuration. */
  otherFolder?: string
  file?: string
  position(): Position | undefined
}

/** Holds a value for a function and for all that it starts. */
export interface Scope<T> {
  current(): T | undefined
  run<Result>(value: T, run: () => Result): Result
  close?(): void
}

/** What differs between Node, a browser and a server. */
export interface Platform {
  system: FileSystem
  /** The files of another origin, where a source can be a URL. */
  filesAt?(origin: string): FileSystem
  /** Set for a server, which stands in for whatever origin a mock names. */
  ignoresOrigins?: boolean
  network: Network
  openSocket: Services['openSocket']
  /** Set where MSW's handlers run by other rules than mockweave's own. */
  handlerRules?: HandlerRules
  /** The first is the outermost. */
  features: readonly FeatureFactory[]
  env(name: string): string | undefined
  caller(): Caller
  findRoot(folder: string): string
  createScope<T>(): Scope<T>
  /** Lets requests that are already on their way arrive. */
  settle(): Promise<void>
  sharedText: SharedText
  /** Gives the cookie of `mocks.signIn` to the page, if there is one. */
  setCookie?(cookie: SignInCookie): MaybeAsync<void>
  loadFaker(root: string): unknown
  loadGraphql(root: string): unknown
  decompressNow?: FormatOptions['decompressNow']
  createCache?(root: string): ParseCache | undefined
  /** Runs `action` when the process ends, unless the returned function is called first. */
  atExit?(action: () => void): () => void
}
