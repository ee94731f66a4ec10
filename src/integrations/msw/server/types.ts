import type { SetupServer as MswServer } from 'msw/node'
import type { Mocks, MockSource } from '../../../instance/types'

/** Prints the report on a request. `error` also fails the request. */
export interface UnhandledRequestPrint {
  warning(): void
  error(): void
}

export type UnhandledRequestStrategy =
  'bypass' | 'warn' | 'error' | ((request: Request, print: UnhandledRequestPrint) => unknown)

export interface ListenOptions {
  /** What happens to a request that nothing matches. The default is `'warn'`, which sends it to the real network. */
  onUnhandledRequest?: UnhandledRequestStrategy
}

/** A handler, or any other source of mockweave's except a list. */
export type ServerSource = Exclude<MockSource, readonly unknown[]>

/** The server of `msw/node`, with mockweave behind it. */
export interface SetupServer {
  /** Starts intercepting requests. */
  listen(options?: ListenOptions): void
  /** Stops intercepting requests. The handlers stay, and `listen` can be called again. */
  close(): void
  /** Puts handlers, mappings or mock files in front, until `resetHandlers` is called. */
  use(...sources: ServerSource[]): void
  /** Takes back all that `use` has added, and resets `mocks`. Given sources, it puts those in place of the first ones. */
  resetHandlers(...sources: ServerSource[]): void
  /** Lets each handler with `once` answer again. */
  restoreHandlers(): void
  /** The handlers in the order in which they are tried. Mappings are not listed. */
  listHandlers: MswServer['listHandlers']
  /** Wraps a function, so that what it does to the server holds for its own requests alone. */
  boundary<Args extends unknown[], Result>(callback: (...args: Args) => Result): (...args: Args) => Result
  /** MSW's life-cycle events, such as `request:start` and `response:mocked`. */
  events: MswServer['events']
  /** The instance behind the server, with its journal, state and scenarios. */
  readonly mocks: Mocks
}
