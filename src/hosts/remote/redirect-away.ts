import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http'
import { headerPairs } from '../http/node-messages'

/**
 * Playwright repeats an added header after every redirect, and shows that request to no route. So a navigation that
 * is sent to another origin gets a page that moves on by itself.
 */
export function keepMarkFromRedirect(request: IncomingMessage, response: ServerResponse): void {
  if (request.headers['sec-fetch-mode'] !== 'navigate' && !request.headers['upgrade-insecure-requests']) return
  const { writeHead } = response
  response.writeHead = (status: number, ...rest: unknown[]) => {
    const given = rest.findLast((argument) => typeof argument === 'object' && argument !== null)
    const location = headerIn(given, 'location') ?? response.getHeader('location')
    const becomesGet = status <= 303 || request.method === 'GET'
    if (!/^30[12378]$/.test(String(status)) || !becomesGet || !leavesOrigin(request, location))
      return Reflect.apply(writeHead, response, [status, ...rest])
    response.setHeader('refresh', `0;url=${String(location)}`).setHeader('content-type', 'text/html')
    return Reflect.apply(writeHead, response, [200, given])
  }
}

/** `writeHead` takes an object, a flat list or a list of pairs. */
function headerIn(headers: unknown, name: string): unknown {
  const pairs = Array.isArray(headers)
    ? headerPairs(headers.flat())
    : Object.entries((headers ?? {}) as OutgoingHttpHeaders)
  return pairs.find(([key]) => String(key).toLowerCase() === name)?.[1]
}

function leavesOrigin({ headers }: IncomingMessage, location: unknown): boolean {
  const base = `http://${String(headers.host ?? headers[':authority'])}`
  if (location === undefined || !URL.canParse(String(location), base)) return false
  const { protocol, host } = new URL(String(location), base)
  return protocol.startsWith('http') && host !== new URL(base).host
}
