import http from 'node:http'
import { nodeRealm } from './realm'

// MSW and nock 14 and later are built on @mswjs/interceptors, which notes each running interceptor under a symbol: in a
// registry in its latest versions, and on the global object before.
const INTERCEPTOR = /^(fetch|http|(fetch|client-request|http-request|socket)-interceptor)$/
/** Where the symbol is a shared one, the start of the interceptor can be noticed at once. */
const SHARED_SYMBOLS = ['fetch-interceptor', 'client-request-interceptor'].map((name) => Symbol.for(name))

const WARNING = `mockweave: MSW's setupServer or nock is intercepting too. Whichever sees a request first hides it from the other, so a mock may be skipped.
Import setupServer from 'mockweave/msw/node', or remove the other library. To keep MSW's own server, give it toHandlers(await loadMocks(...)) from 'mockweave/msw'.`

let isWatching = false

/** Warns once, if another library intercepts requests while mockweave does. */
export function warnOfOtherInterceptors(): void {
  if (!isWatching || !isAnotherRunning()) return
  isWatching = false
  console.warn(WARNING)
}

/** Looks now, and again when the returned function is called or else when the process exits. */
export function watchForOtherInterceptors(): () => void {
  isWatching = true
  warnOfOtherInterceptors()
  nodeRealm.process.once('exit', warnOfOtherInterceptors)
  const stops = SHARED_SYMBOLS.filter((symbol) => !(symbol in globalThis)).map(noticeAssignment)
  return () => {
    warnOfOtherInterceptors()
    isWatching = false
    nodeRealm.process.off('exit', warnOfOtherInterceptors)
    for (const stop of stops) stop()
  }
}

function isAnotherRunning(): boolean {
  const registry = Reflect.get(globalThis, '__MSW_INTERCEPTORS_REGISTRY') as Map<symbol, unknown> | undefined
  const isInterceptor = ({ description = '' }: symbol): boolean => INTERCEPTOR.test(description)
  return (
    [...(registry?.keys() ?? [])].some(isInterceptor) ||
    Object.getOwnPropertySymbols(globalThis).some((key) => isInterceptor(key) && Reflect.get(globalThis, key)) ||
    // nock 13.
    http.ClientRequest.name === 'OverriddenClientRequest'
  )
}

function noticeAssignment(symbol: symbol): () => void {
  const set = (value: unknown): void => {
    Object.defineProperty(globalThis, symbol, { value, writable: true })
    warnOfOtherInterceptors()
  }
  Object.defineProperty(globalThis, symbol, { get: () => undefined, set, configurable: true })
  return () => void (Reflect.get(globalThis, symbol) || Reflect.deleteProperty(globalThis, symbol))
}
