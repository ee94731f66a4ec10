import type { MockInstance } from '../../instance/mock-instance'
import { onDemand } from '../../load/on-demand'
import { interceptSockets } from '../tcp/intercept-sockets'
import { interceptFetch } from './intercept-fetch'

const xhrInterception = onDemand(() => import('./intercept-xhr'))

/** Starts intercepting sockets, `fetch` and XHR, and returns the function that stops it. */
export function intercept(current: () => MockInstance[]): () => void {
  if (Symbol.for('fetch-interceptor') in globalThis)
    console.warn(
      "mockweave: MSW's setupServer is intercepting too, and the two cannot share a process. Give it toHandlers(await loadMocks(...)) from 'mockweave/msw' instead.",
    )
  const stops = [interceptSockets(current), interceptFetch(current)]
  if (typeof XMLHttpRequest !== 'undefined') stops.push(xhrInterception().interceptXhr(current))
  return () => stops.forEach((stop) => stop())
}
