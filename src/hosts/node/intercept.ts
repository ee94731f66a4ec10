import type { MockInstance } from '../../instance/mock-instance'
import { onDemand } from '../../load/on-demand'
import { interceptSockets } from '../tcp/intercept-sockets'
import { interceptFetch } from './intercept-fetch'
import { watchForOtherInterceptors } from './other-interceptors'

const xhrInterception = onDemand(() => import('./intercept-xhr'))

/** Starts intercepting sockets, `fetch` and XHR, and returns the function that stops it. */
export function intercept(current: () => MockInstance[]): () => void {
  const stops = [watchForOtherInterceptors(), interceptSockets(current), interceptFetch(current)]
  if (typeof XMLHttpRequest !== 'undefined') stops.push(xhrInterception().interceptXhr(current))
  return () => stops.forEach((stop) => stop())
}
