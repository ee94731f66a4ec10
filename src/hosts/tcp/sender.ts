import { AsyncResource } from 'node:async_hooks'
import type { Agent, RequestOptions } from 'node:http'
import type { MockInstance } from '../../instance/mock-instance'
import { captureScopes } from '../node/scope'

export type Client = 'node:http' | 'undici' | 'node:http2' | 'raw'

/** Who sent a request, noted as it was sent. Its bytes arrive later, on a connection that another test may have opened. */
export class Sender {
  /** Where the client means it to go, which through a proxy is not where the connection goes. */
  origin?: string
  /** It has been let through already. */
  passes?: boolean
  /** The way to the real server, where the client's agent connects in a way of its own. */
  via?: RequestOptions & { agent: Agent }
  /** Fails this request alone. Without it, the connection fails. */
  fail?: (error: Error) => void
  readonly inScopes = captureScopes()
  readonly #context = new AsyncResource('MockweaveRequest')

  constructor(
    readonly client: Client,
    readonly instances: readonly MockInstance[],
  ) {}

  /** Runs `work` in the sender's asynchronous context, which `isolate` goes by. */
  run<T>(work: () => T): T {
    try {
      return this.#context.runInAsyncScope(work)
    } finally {
      this.#context.emitDestroy()
    }
  }
}
