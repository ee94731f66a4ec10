import { AsyncLocalStorage } from 'node:async_hooks'
import type { EventEmitter } from 'node:events'
import type { IncomingMessage, ServerResponse } from 'node:http'
import { Server } from 'node:net'
import { mapValues } from '../../basics/json'
import { patch } from '../tcp/patch'
import { isMarkedReal } from '../tcp/real-mark'
import { isMark, MARK, noteListener } from './addresses'
import { keepMarkFromRedirect } from './redirect-away'

/** The incoming request that the server is working on. */
export interface Visit {
  /** Of the test that it belongs to. */
  mark?: string
  /** What it fetches is loaded as usual, as a page's own images are. */
  isForImage: boolean
}

const visits = new AsyncLocalStorage<Visit>()

export const currentVisit = (): Visit | undefined => visits.getStore()

/** Follows every server of this process: where it listens, and whose request it is handling. */
export function watchServers(runId: string, onAnswered?: (response: ServerResponse) => void): void {
  watchBunServers(runId)
  const notes = new Map<Server, () => void>()
  process.once('exit', () => notes.forEach((remove) => remove()))
  patch(
    Server.prototype as EventEmitter,
    'emit',
    (emit) =>
      function (this: Server, event, ...args) {
        const address = event === 'listening' && this.address()
        if (address) notes.set(this, noteListener(typeof address === 'string' ? address : address.port, runId))
        if (event === 'close') notes.get(this)?.()
        if (event === 'close') notes.delete(this)
        const [request, response] = args as [IncomingMessage?, ServerResponse?]
        if (!/^(request|upgrade|checkContinue)$/.test(String(event)) || !request?.headers || isMarkedReal(this))
          return emit.call(this, event, ...args)
        if (onAnswered && event === 'request') response!.once('finish', () => onAnswered(response!))
        return visits.run(visitOf(request, response), () => emit.call(this, event, ...args))
      },
  )
}

type BunHandler = (request: Request, ...rest: unknown[]) => unknown

interface Bun {
  serve(options: { fetch?: BunHandler; routes?: object }): { port?: number }
}

/** `Bun.serve` is no server of Node's. */
function watchBunServers(runId: string): void {
  const bun = Reflect.get(globalThis, 'Bun') as Bun | undefined
  if (!bun) return
  const visiting = (handler: unknown): unknown => {
    if (typeof handler !== 'function')
      return (handler as object)?.constructor === Object
        ? mapValues(handler as Record<string, unknown>, visiting)
        : handler
    return function (this: unknown, request: Request, ...rest: unknown[]) {
      const mark = request.headers.get(MARK)
      request.headers.delete(MARK)
      return visits.run({ mark: isMark(mark) ? mark : undefined, isForImage: false }, () =>
        handler.call(this, request, ...rest),
      )
    }
  }
  patch(bun, 'serve', (serve) => (options) => {
    const handlers = {
      fetch: { value: visiting(options.fetch?.bind(options)) },
      routes: { value: visiting(options.routes) },
    }
    const server = serve(Object.create(options, handlers))
    if (server.port) process.once('exit', noteListener(server.port, runId))
    return server
  })
}

function visitOf(request: IncomingMessage, response: ServerResponse | undefined): Visit {
  const visit = { mark: takeMark(request), isForImage: /\/_next\/image\/?\?/.test(request.url ?? '') }
  if (!visit.mark || !response) return visit
  // The events of a body come from the connection, which knows nothing of the visit.
  for (const message of [request, response] as EventEmitter[]) {
    const { emit } = message
    message.emit = (...args) => visits.run(visit, () => emit.apply(message, args))
  }
  if ('writeHead' in response) keepMarkFromRedirect(request, response)
  return visit
}

/** The app never sees the mark, and so cannot pass it on. */
function takeMark(request: IncomingMessage): string | undefined {
  const { headers, headersDistinct, rawHeaders } = request
  const mark = headers[MARK]
  if (mark === undefined) return undefined
  delete headers[MARK]
  delete headersDistinct?.[MARK]
  for (let index = rawHeaders.length - 2; index >= 0; index -= 2)
    if (rawHeaders[index]!.toLowerCase() === MARK) rawHeaders.splice(index, 2)
  return isMark(mark) ? mark : undefined
}
