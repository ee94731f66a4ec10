import type { Position } from '../basics/position'
import type { Exchange, Network } from '../engine/exchange'
import type { HttpReply } from '../engine/reply'
import type { FileSystem } from '../load/file-system'
import type { ParseCache } from '../load/parse-cache'
import type { MockOptions } from './types'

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
  run<Result>(value: T, run: () => Promise<Result>): Promise<Result>
  close?(): void
}

export interface Recorder {
  /** Sends a request to the real service, and writes down what came back. */
  record(exchange: Exchange): Promise<HttpReply>
  wantsRealAnswer(exchange: Exchange): boolean
  /** Runs `read` while no process writes to the file. */
  whileUnchanged<T>(read: () => T): T
  /** Says what was written. */
  close(): void
}

export interface RecordingOptions extends Pick<MockOptions, 'redact' | 'ignore'> {
  /** The base URL to send requests to, in place of their own origin. */
  upstream?: string
}

/** What differs between Node, a browser and a server. */
export interface Platform {
  system: FileSystem
  /** The files of another origin, where a source can be a URL. */
  filesAt?(origin: string): FileSystem
  /** Set for a server, which stands in for whatever origin a mock names. */
  ignoresOrigins?: boolean
  network: Network
  env(name: string): string | undefined
  caller(): Caller
  findRoot(folder: string): string
  createScope<T>(): Scope<T>
  /** Lets requests that are already on their way arrive. */
  settle(): Promise<void>
  loadFaker(root: string): unknown
  createCache?(root: string): ParseCache | undefined
  createRecorder?(path: string, options: RecordingOptions): Recorder
  /** Runs `action` when the process ends, unless the returned function is called first. */
  atExit?(action: () => void): () => void
}
