import type { KeptReply } from './kept-reply'
import { LONGEST_TIMEOUT, wait, waitOnTestClock } from './real-time'
import type { HeaderList, HttpReply } from './reply'
import type { RequestView } from './request-view'
import type { SourceItem, Route } from './route'
import type { SecretRules } from './secrets/rules'
import type { Session } from './session'

export interface OutgoingRequest {
  method: string
  url: string
  headers: HeaderList
  body?: Uint8Array
  signal?: AbortSignal
}

/**
 * Sends a request to the real network, past all interception. It follows no redirect, decodes the body, and drops the
 * headers of that one connection.
 */
export type Network = (request: OutgoingRequest) => Promise<HttpReply>

export interface RunningTest {
  /** Its file, suites and title, or in a hook the file alone. Nothing where the runner cannot tell. */
  name?: string
  isHook?: boolean
  /** Set if other tests may be using the same session at this moment. */
  isConcurrent?: boolean
}

/** What a route can ask of the engine while it responds. */
export interface Services {
  network: Network
  /** Opens a WebSocket to a real server, past all interception. */
  openSocket(url: string, protocols: string[]): WebSocket
  seed: number
  /** Whether delays follow a runner's fake timers. */
  usesTestClock?: boolean
  secrets: SecretRules
  runningTest(): RunningTest
  /** Offers a request to the other routes first, and then to the network. */
  call(request: OutgoingRequest, from: Exchange): Promise<HttpReply>
  /** The routes whose checks pass, without running any. `place` counts the routes that are tried before. */
  matches(exchange: Exchange): Iterable<{ route: Route; place: number }>
  /** Announces that something in a source has been used. */
  noteHit(item: SourceItem): void
}

/** One request on its way through the engine, and afterwards its entry in the journal. */
export class Exchange {
  /** The route that is answering, or has answered. */
  route?: Route
  status?: number
  reply?: KeptReply
  /** What features have worked out about the request, for templates to see by these names. */
  locals?: Readonly<Record<string, unknown>>
  /** Whether the search for a route has ended. */
  isDecided = false
  /** The decisions that the route in hand has taken, for reports. */
  trace?: (() => string)[]
  /** Asks for every step in the trace, and not only decisions. */
  tracesSteps?: boolean
  /** Told of what goes wrong once it has been answered, as on a socket. */
  onFault?(failure: Error, isUnmatched: boolean): void
  /** Routes that matched and then gave no answer, with their traces. */
  declined?: Map<Route, (() => string)[]>

  constructor(
    readonly request: RequestView,
    /** The session at the request's arrival: a later reset cannot mix it up with the next test. */
    readonly session: Session,
    readonly services: Services,
    /** The routes whose own calls led to this request. */
    readonly callers?: readonly Route[],
  ) {}

  /** Adds a line to the trace. It is a function, since few are ever shown. */
  note(line: () => string): void {
    this.trace ??= []
    this.trace.push(line)
  }

  /** Waits, until the request or `over` aborts or the session ends at the latest. */
  wait(milliseconds: number, over?: AbortSignal): Promise<void> {
    // Even a hang has a timer. Like a real socket it keeps the process alive, which a client's own timeout does not.
    // It is always a real one, or running all fake timers would end it.
    const waitOnClock = this.services.usesTestClock && milliseconds < Infinity ? waitOnTestClock : wait
    return this.session.pause((ended) =>
      waitOnClock(Math.min(milliseconds, LONGEST_TIMEOUT), [this.request.signal, ended, over]),
    )
  }
}
