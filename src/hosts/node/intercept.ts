import { syncBuiltinESMExports } from 'node:module'
import type { HttpRequestEventMap, Interceptor } from '@mswjs/interceptors'
import { ClientRequestInterceptor } from '@mswjs/interceptors/ClientRequest'
import { messageOf } from '../../basics/errors'
import { toResponse } from '../../engine/reply'
import { onDemand } from '../../load/on-demand'
import { dispatch } from '../dispatch'
import type { MockInstance } from '../mock-instance'
import { interceptFetch } from './intercept-fetch'
import { connectionReset, withStatusText } from './wire'

const xhrInterception = onDemand(() => import('./intercept-xhr'))

/** Starts intercepting `fetch`, `node:http` and XHR, and returns the function that stops it. */
export function intercept(current: () => MockInstance[]): () => void {
  const stops = [interceptHttp(current), interceptFetch(current)]
  if (typeof XMLHttpRequest !== 'undefined') stops.push(xhrInterception().interceptXhr(current))
  // Without this, `import { request } from 'node:http'` would keep the function that it had before.
  syncBuiltinESMExports()
  return () => {
    for (const stop of stops) stop()
    syncBuiltinESMExports()
  }
}

function interceptHttp(current: () => MockInstance[]): () => void {
  const interceptor: Interceptor<HttpRequestEventMap> = new ClientRequestInterceptor()
  interceptor.apply()
  interceptor.on('request', async ({ request, controller }) => {
    const outcome = await dispatch(current(), request)
    if (!outcome.kind) controller.respondWith(toResponse(withStatusText(outcome)))
    // A failed mock gets no code, so that clients do not retry it.
    else if (outcome.kind === 'network-error')
      controller.errorWith(outcome.failure ? new Error(messageOf(outcome.failure)) : connectionReset())
  })
  return () => interceptor.dispose()
}
