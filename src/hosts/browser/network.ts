import type { Network } from '../../engine/exchange'
import { isEndToEnd } from '../../engine/reply'

/** The network as seen from under an MSW: this header makes MSW 2 and 3 let a request by, and they remove it. */
export const networkPastMsw: Network = async ({ method, url, headers, body, signal }) => {
  const response = await fetch(url, {
    method,
    headers: [...headers, ['accept', 'msw/passthrough']],
    body: body as BodyInit | undefined,
    signal,
    // A browser hides a redirect that is not followed.
    redirect: typeof ServiceWorker === 'undefined' ? 'manual' : 'follow',
  })
  return {
    status: response.status,
    statusText: response.statusText,
    headers: [...response.headers].filter(isEndToEnd),
    body: response.body ?? undefined,
  }
}
