import { http, passthrough } from 'msw'
import { setupWorker } from 'msw/browser'
import { messageOf } from '../../basics/errors'
import { decompress } from '../../engine/body'
import { bodyBytes, headerOf, toResponse, type HttpReply } from '../../engine/reply'
import type { RequestView } from '../../engine/request-view'
import { isDevServerTraffic, watchAssetRequests } from '../web/browser-traffic'
import { dispatch } from '../../instance/dispatch'
import { storeCookies, withCookies } from '../web/cookies'
import type { MockInstance } from '../../instance/mock-instance'
import { interceptWebSockets } from './web-socket'

/** Vite's `base`, which the plugin defines. */
declare const __MOCKWEAVE_BASE__: string | undefined

/** Starts MSW's service worker with one handler, which asks whatever instances are active at the time. */
export async function startWorker(current: () => MockInstance[], workerUrl?: string): Promise<void> {
  const base = typeof __MOCKWEAVE_BASE__ === 'string' ? __MOCKWEAVE_BASE__ : '/'
  const url = new URL(workerUrl ?? `${base}mockServiceWorker.js`, document.baseURI).href
  const isAsset = watchAssetRequests()
  const worker = setupWorker(http.all(/^https?:/, ({ request }) => respond(current(), request, isAsset(request))))
  // MSW lays a class of its own over it, which is less like the real one than ours.
  const RealWebSocket = WebSocket
  try {
    await worker.start({ quiet: true, onUnhandledRequest: 'bypass', serviceWorker: { url } })
    interceptWebSockets(RealWebSocket, current)
  } catch (cause) {
    const remedy = 'Add the plugin of mockweave/vite, or serve a copy of mockweave/mockServiceWorker.js there.'
    throw new Error(`The service worker at ${url} did not start. ${remedy}\n\n${messageOf(cause)}`, { cause })
  }
}

async function respond(instances: readonly MockInstance[], request: Request, isAsset: boolean): Promise<Response> {
  if (isDevServerTraffic(request.url)) return passthrough()
  const { method, url } = request
  // Firefox has no `request.body`.
  const body = method === 'GET' || method === 'HEAD' ? undefined : new Uint8Array(await request.clone().arrayBuffer())
  const outcome = await dispatch(instances, { method, url, body, headers: withCookies(request) }, { isAsset })
  if (outcome.kind === 'passthrough') return passthrough()
  if (outcome.kind) return Response.error()
  await storeCookies(request, outcome)
  return toResponse(await asDelivered(outcome, outcome.request))
}

// A browser undoes no content encoding for a worker, and finds no base for its relative `Location`.
async function asDelivered(reply: HttpReply, { url, limits }: RequestView): Promise<HttpReply> {
  const encoding = headerOf(reply.headers, 'content-encoding')
  const isRedirect = reply.status >= 300 && reply.status < 400
  return {
    ...reply,
    headers: reply.headers.map(([name, value]) => [
      name,
      isRedirect && /^location$/i.test(name) && URL.canParse(value, url) ? new URL(value, url).href : value,
    ]),
    body: encoding && reply.body ? await decompress(await bodyBytes(reply, limits), encoding, limits) : reply.body,
  }
}
