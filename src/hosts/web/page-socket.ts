import type { IncomingRequest } from '../../engine/request-view'
import { isSocketEntry } from '../../features/web-sockets'
import { dispatch, type Outcome } from '../../instance/dispatch'
import type { MockInstance } from '../../instance/mock-instance'
import { isDevServerSocket } from './browser-traffic'

/** Puts a page's socket to the mocks. */
export async function dispatchSocket(
  instances: readonly MockInstance[],
  url: string,
  protocols: readonly string[],
  pageHosts: readonly string[],
): Promise<Outcome> {
  await Promise.allSettled(instances.map((instance) => instance.ready()))
  if (isDevServerSocket(url, protocols) || !instances.some((instance) => instance.has('websocket')))
    return { kind: 'passthrough' }
  const { host, pathname } = new URL(url)
  // This is where webpack's dev server has its own, and many an app too.
  const isOptional = pathname === '/ws' && pageHosts.includes(host)
  return dispatch(instances, openingOf(url, protocols), { isOptional, only: isOptional ? isSocketEntry : undefined })
}

/** The request that opens a socket. The class `WebSocket` shows none of the handshake's headers. */
export function openingOf(url: string, protocols: readonly string[]): IncomingRequest {
  const headers = new Headers({ connection: 'Upgrade', upgrade: 'websocket' })
  if (protocols.length > 0) headers.set('sec-websocket-protocol', protocols.join(', '))
  return { method: 'GET', url: url.replace(/^ws/, 'http'), headers, isSocket: true }
}
