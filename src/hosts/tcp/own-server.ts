import { namesOrigin } from '../../instance/prefilter'
import type { MockInstance } from '../../instance/mock-instance'
import { isLoopback } from './address'
import type { Client } from './sender'

/**
 * Whether a request that matches no mock goes through. Tests call their own servers with undici, HTTP/2 and
 * WebSockets and let nothing through, since those clients were once out of reach. One that mocks a socket is newer.
 */
export function mayBeOwnServer(
  instances: readonly MockInstance[],
  url: string,
  client: Client,
  isUpgrade: boolean = false,
): boolean {
  if (client === 'fetch' || (client === 'node:http' && (!isUpgrade || instances[0]?.standsInForMsw))) return false
  const isHeld = instances.some(
    (instance) =>
      instance.options.strict ||
      (isUpgrade ? instance.has('websocket') : client === 'undici' && instance.holdsLoopbackToo),
  )
  return !isHeld && isLoopback(url)
}

const warned = new WeakMap<MockInstance, Set<string>>()

/** Where mocks name the origin, the server there is more likely the real service than the test's own. */
export function warnIfMocked(instances: readonly MockInstance[], method: string, url: string): void {
  const [newest] = instances
  const { origin } = new URL(url)
  if (!newest || newest.options.onUnmatched === 'passthrough' || warned.get(newest)?.has(origin)) return
  if (!namesOrigin(instances, origin)) return
  warned.set(newest, (warned.get(newest) ?? new Set()).add(origin))
  console.warn(
    `mockweave: No mock matched ${method} ${url}, which went to the real server: on loopback, undici, HTTP/2 and WebSocket clients are let through. Add a mapping, or name the server in the option passthrough.`,
  )
}
