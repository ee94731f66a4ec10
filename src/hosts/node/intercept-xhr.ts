import { getRawRequest } from '@mswjs/interceptors'
import { XMLHttpRequestInterceptor } from '@mswjs/interceptors/XMLHttpRequest'
import { DEFAULT_LIMITS } from '../../basics/limits'
import { wait } from '../../engine/real-time'
import { bodyBytes, toResponse } from '../../engine/reply'
import type { MockInstance } from '../../instance/mock-instance'
import { withoutFragment } from '../web/redirects'
import { fetchReply } from './fetch-reply'

// A property, since the interceptor shows us a proxy of each XHR where its methods get the XHR itself.
const END = Symbol('end')
type WatchedXhr = XMLHttpRequest & { [END]?: AbortController }

export function interceptXhr(current: () => MockInstance[]): () => void {
  const stopWatching = watchAborts()
  const interceptor = new XMLHttpRequestInterceptor()
  interceptor.apply()
  interceptor.on('request', async ({ request, controller }) => {
    if (!/^https?:/.test(request.url)) return
    const xhr = getRawRequest(request) as WatchedXhr
    const end = xhr[END] ?? new AbortController()
    let cause: 'abort' | 'timeout' = 'abort'
    if (xhr.timeout > 0)
      void wait(xhr.timeout, [end.signal]).then(() => {
        if (!end.signal.aborted) cause = 'timeout'
        end.abort()
      })

    // What passes through is sent by us: the DOM's own XHR would go through `node:http`, and be intercepted again.
    const { method, url, headers, credentials, body } = request
    const settings = { headers: new Headers(headers), credentials, redirect: 'follow' } as const
    if (!headers.has('user-agent')) headers.set('user-agent', navigator.userAgent)
    const fetching = fetchReply(
      current(),
      { method, url: withoutFragment(url), headers, body, count: 0 },
      { settings, signal: end.signal },
    )
    const answering = fetching
      .then(async ({ reply, arrival }) => {
        // Read whole, since MSW's interceptor can neither give up nor fail in the middle of a body.
        const body = reply.body && (await bodyBytes(reply, { ...DEFAULT_LIMITS, bodyBytes: Infinity }))
        const response = toResponse({ ...reply, body })
        // MSW puts the first URL on the XHR, and then clones the response before it tells any listener.
        const { clone } = response
        response.clone = () => {
          Object.defineProperty(xhr, 'responseURL', { value: arrival.url, writable: true })
          return clone.call(response)
        }
        return response
      })
      .catch(() => Response.error())
    const response = await Promise.race([answering, wait(Infinity, [end.signal])])
    if (response && !end.signal.aborted) {
      // This also ends the two waits.
      end.abort()
      return controller.respondWith(response)
    }
    endEarly(xhr, cause)
    // If this listener returned without an answer, the request would be sent for real.
    await new Promise(() => {})
  })
  return () => {
    interceptor.dispose()
    stopWatching()
  }
}

// MSW's interceptor knows nothing of `abort()` or `timeout`, and the DOM's own XHR does not know that it was sent.
function watchAborts(): () => void {
  const { prototype } = XMLHttpRequest
  const { open, abort } = prototype
  prototype.open = function (this: WatchedXhr, ...args: unknown[]) {
    this[END] = new AbortController()
    Reflect.apply(open, this, args)
  }
  prototype.abort = function (this: WatchedXhr) {
    const controller = this[END]
    if (controller?.signal.aborted === false && this.readyState === XMLHttpRequest.OPENED) controller.abort()
    else abort.call(this)
  }
  return () => void Object.assign(prototype, { open, abort })
}

function endEarly(xhr: XMLHttpRequest, type: 'abort' | 'timeout'): void {
  Object.defineProperty(xhr, 'readyState', { value: XMLHttpRequest.DONE, configurable: true, writable: true })
  for (const name of ['readystatechange', type, 'loadend']) xhr.dispatchEvent(new ProgressEvent(name))
}
