import type { ClientRequest } from 'node:http'
import { syncBuiltinESMExports } from 'node:module'
import type { Socket } from 'node:net'
import { getRawRequest, type HttpRequestEventMap, type Interceptor } from '@mswjs/interceptors'
import { ClientRequestInterceptor } from '@mswjs/interceptors/ClientRequest'
import { messageOf } from '../../basics/errors'
import { toResponse } from '../../engine/reply'
import { onDemand } from '../../load/on-demand'
import { dispatch } from '../../instance/dispatch'
import type { MockInstance } from '../../instance/mock-instance'
import { interceptFetch } from './intercept-fetch'
import { connectionReset, withStatusText } from './wire'

const xhrInterception = onDemand(() => import('./intercept-xhr'))

/** Starts intercepting `fetch`, `node:http` and XHR, and returns the function that stops it. */
export function intercept(current: () => MockInstance[]): () => void {
  if (Symbol.for('fetch-interceptor') in globalThis)
    console.warn(
      "mockweave: MSW's setupServer is intercepting too, and the two cannot share a process. Give it toHandlers(await loadMocks(...)) from 'mockweave/msw' instead.",
    )
  const stops = [interceptHttp(current), interceptFetch(current)]
  if (typeof XMLHttpRequest !== 'undefined') stops.push(xhrInterception().interceptXhr(current))
  // Without this, `import { request } from 'node:http'` would keep the function that it had before.
  syncBuiltinESMExports()
  return () => {
    for (const stop of stops) stop()
    syncBuiltinESMExports()
  }
}

/** A signal that aborts when the client's socket closes. */
function untilClosed(socket: Socket | null | undefined): AbortSignal {
  const controller = new AbortController()
  socket?.once('close', () => {
    controller.abort()
    // The interceptor frees its parser only on this event, which a destroyed socket skips: Jest would find it open.
    if (!socket.writableFinished) socket.emit('finish')
  })
  return controller.signal
}

// The interceptor connects only when it answers, and until then `request.setTimeout` does not start counting.
function connect(socket: Socket | null | undefined): void {
  if (socket) Object.assign(socket, { connecting: false }).emit('connect')
}

function interceptHttp(current: () => MockInstance[]): () => void {
  const interceptor: Interceptor<HttpRequestEventMap> = new ClientRequestInterceptor()
  interceptor.apply()
  interceptor.on('request', async ({ request, controller }) => {
    const { method, url, headers, body } = request
    const socket = (getRawRequest(request) as ClientRequest | undefined)?.socket
    const outcome = await dispatch(
      current(),
      { method, url, headers, body, signal: untilClosed(socket) },
      { onDelay: () => connect(socket) },
    )
    if (!outcome.kind) controller.respondWith(toResponse(withStatusText(outcome)))
    // A failed mock gets no code, so that clients do not retry it.
    else if (outcome.kind === 'network-error')
      controller.errorWith(outcome.failure ? new Error(messageOf(outcome.failure)) : connectionReset())
  })
  return () => interceptor.dispose()
}
