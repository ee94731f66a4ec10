import { AsyncResource } from 'node:async_hooks'
import type { Agent, RequestOptions } from 'node:http'
import type { Outcome } from '../../instance/dispatch'
import type { MockInstance, TestScope } from '../../instance/mock-instance'
import { captureScopes } from '../node/scope'
import { outsideFetchCalls, type FetchCall } from './fetch-call'

/** `fetch` is the global one. A `fetch` that was saved before set-up counts as `undici`. */
export type Client = 'fetch' | 'node:http' | 'undici' | 'node:http2' | 'raw'

/** Who sent a request, noted as it was sent. Its bytes arrive later, on a connection that another test may have opened. */
export class Sender {
  /** Where the client means it to go, which through a proxy is not where the connection goes. */
  origin?: string
  /** It has been let through already. */
  passes?: boolean
  /** What the mocks have answered already. */
  decided?: Outcome
  /** The tests that were running, one for each instance. */
  readonly scopes: readonly TestScope[]
  /** The way to the real server, where the client's agent connects in a way of its own. */
  via?: RequestOptions & { agent: Agent }
  /** Fails this request alone. Without it, the connection fails. */
  fail?: (error: Error) => void
  readonly inScopes = captureScopes()
  readonly #context = new AsyncResource('MockweaveRequest')

  constructor(
    readonly client: Client,
    readonly instances: readonly MockInstance[],
    readonly call?: FetchCall,
  ) {
    this.scopes = call?.scopes ?? instances.map(({ scope }) => scope)
  }

  /** Runs `work` in the sender's asynchronous context, which `isolate` goes by. */
  run<T>(work: () => T): T {
    try {
      return this.#context.runInAsyncScope(() => outsideFetchCalls(work))
    } finally {
      this.#context.emitDestroy()
    }
  }
}
