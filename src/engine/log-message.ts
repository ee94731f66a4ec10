import { toBytes } from '../basics/text'
import type { Data } from './channel'
import { Exchange } from './exchange'
import { RequestView } from './request-view'

/** Enters a client's message in the session of its socket, as the opening request with the message for its body. */
export function logMessage({ request, session, services, locals }: Exchange, data: Data): Exchange {
  const { method, url, headers, limits } = request
  const view = RequestView.of({ method, url: url.href, headers, isSocket: true }, toBytes(data), limits)
  const exchange = new Exchange(view, session, services)
  exchange.locals = locals
  session.messages.add(exchange)
  return exchange
}
