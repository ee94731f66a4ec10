import { throwIfAborted } from '../basics/abort'
import { settingsOf } from '../engine/fetch-settings'
import { toResponse } from '../engine/reply'
import { snapshotOf } from '../engine/request-view'
import { dispatch } from './dispatch'
import type { MockInstance } from './mock-instance'

/** `mocks.handle`. */
export async function handle(instance: MockInstance, request: Request): Promise<Response | undefined> {
  if (typeof request?.url !== 'string')
    throw new TypeError('handle takes a Request: write handle(new Request(url, init)).')
  const { method, url, headers, body, signal } = request
  const incoming = { method, url, headers: snapshotOf(headers), body, signal, settings: settingsOf(request) }
  const dispatching = dispatch([instance], incoming, { isDirect: true })
  const outcome = dispatching instanceof Promise ? await dispatching : dispatching
  if (outcome.kind === 'network-error' && outcome.failure) throw outcome.failure
  throwIfAborted(signal)
  if (outcome.kind !== 'passthrough') return outcome.kind ? Response.error() : toResponse(outcome)
  return outcome.isUnmatched ? undefined : toResponse(await instance.platform.network(outcome.request!.toOutgoing()))
}
