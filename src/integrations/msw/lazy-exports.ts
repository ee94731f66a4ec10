import { onDemand } from '../../load/on-demand'
import type { Bypass, Delay, Graphql, Http, HttpResponseClass, Ws } from './types'

const library = onDemand(() => import('./library'))
const socketLibrary = onDemand(() => import('./socket-library'))

// Most test files use no handler in code, and MSW's core would double their start-up. Each export loads it on first use.
function lazily<T extends object>(target: object, load: () => T): T {
  return new Proxy(target, {
    get: (_, key) => Reflect.get(load(), key),
    has: (_, key) => key in load(),
    construct: (_, args) => Reflect.construct(load() as () => void, args) as object,
  }) as T
}

/** MSW's `http`, for a handler in code. */
export const http: Http = lazily({}, () => library().http)
/** MSW's `graphql`, for a handler in code. */
export const graphql: Graphql = lazily({}, () => library().graphql)
/** MSW's `HttpResponse`. */
export const HttpResponse: HttpResponseClass = lazily(
  function () {},
  () => library().HttpResponse,
)
/** Returned by a handler in code, it lets the request go to the real network. */
export const passthrough = (): Response => library().passthrough()
/** MSW's `bypass`. No handler answers the request that it returns. */
export const bypass: Bypass = (input, init) => library().bypass(input, init)
/** MSW's `delay`, for a handler in code. */
export const delay: Delay = (duration) => library().delay(duration)
/** MSW's `ws`, for a WebSocket handler in code. */
export const ws: Ws = lazily({}, () => socketLibrary().ws)
