import { http, passthrough } from 'msw'
import { setupWorker } from 'msw/browser'
import { messageOf } from '../../basics/errors'
import { decompress } from '../../engine/body'
import { settingsOf } from '../../engine/fetch-settings'
import { wait } from '../../engine/real-time'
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
  // A worker controls only the pages below its script, unless its server allows more, as the plugin does. Nuxt's are above.
  const folder = new URL('.', url).href
  const scope = location.href.startsWith(folder) || !location.href.startsWith('http') ? folder : '/'
  const isAsset = watchAssetRequests()
  const worker = setupWorker(
    http.all(/^https?:/, ({ request }) => respond(current(), request, isAsset(request, current()))),
  )
  // MSW lays a class of its own over it, which is less like the real one than ours.
  const RealWebSocket = WebSocket
  try {
    await worker.start({ quiet: true, onUnhandledRequest: 'bypass', serviceWorker: { url, options: { scope } } })
    interceptWebSockets(RealWebSocket, current)
  } catch (cause) {
    const remedy =
      scope === folder
        ? 'Add the plugin of mockweave/vite, or serve a copy of mockweave/mockServiceWorker.js there.'
        : `It does not control this page, which lies outside ${folder}. Serve the script from the root, or with the header "Service-Worker-Allowed: /".`
    throw new Error(`The service worker at ${url} did not start. ${remedy}\n\n${messageOf(cause)}`, { cause })
  }
  await assertControl(url)
}

const TIME_TO_CLAIM = 3000

/** A worker that has started may still not be the one that sees this page's requests. */
async function assertControl(url: string): Promise<void> {
  const { serviceWorker } = navigator
  // Where there are no service workers, MSW replaces `fetch` and XHR itself.
  if (!serviceWorker) return
  const isOurs = (): boolean => serviceWorker.controller?.scriptURL === url
  const claimed = new AbortController()
  serviceWorker.addEventListener('controllerchange', () => isOurs() && claimed.abort(), { signal: claimed.signal })
  if (!isOurs()) await wait(TIME_TO_CLAIM, [claimed.signal])
  claimed.abort()
  if (isOurs()) return
  const cause = serviceWorker.controller
    ? `The worker ${serviceWorker.controller.scriptURL} does. Do not register that one while the mocks are in use.`
    : 'Reload the page, and turn off "Bypass for network" in the developer tools.'
  throw new Error(`The service worker at ${url} does not control this page, so no request would be mocked. ${cause}`)
}

async function respond(instances: readonly MockInstance[], request: Request, isAsset: boolean): Promise<Response> {
  if (isDevServerTraffic(request.url)) return passthrough()
  const { method, url } = request
  // Firefox has no `request.body`.
  const body = method === 'GET' || method === 'HEAD' ? undefined : new Uint8Array(await request.clone().arrayBuffer())
  const incoming = { method, url, body, headers: withCookies(request), settings: settingsOf(request) }
  const outcome = await dispatch(instances, incoming, { isAsset })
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
