import { XMLHttpRequestInterceptor } from '@mswjs/interceptors/XMLHttpRequest'
import { toResponse } from '../../engine/reply'
import type { MockInstance } from '../mock-instance'
import { fetchReply } from './fetch-reply'

export function interceptXhr(current: () => MockInstance[]): () => void {
  const interceptor = new XMLHttpRequestInterceptor()
  interceptor.apply()
  interceptor.on('request', async ({ request, controller }) => {
    if (!/^https?:/.test(request.url)) return
    // What passes through is sent by us: the DOM's own XHR would go through `node:http`, and be intercepted again.
    const response = await fetchReply(current(), request, request.body).then(
      ({ reply }) => toResponse(reply),
      () => Response.error(),
    )
    controller.respondWith(response)
  })
  return () => interceptor.dispose()
}
