import type { BrowserContext, Page, WebSocketRoute } from '@playwright/test'
import type { MockInstance } from '../../instance/mock-instance'
import { dispatchSocket } from '../web/page-socket'

/** By URL, the protocols of each socket that has not been routed yet. */
type Offers = Record<string, string[][]>

const OFFERS = 'mockweave.protocols'

/** Answers the sockets of the pages that load from now on. */
export async function routeSockets(
  target: Page | BrowserContext,
  pages: () => Page[],
  current: () => MockInstance[],
): Promise<void> {
  await target.routeWebSocket(/^wss?:/, async (route: WebSocketRoute & { protocols?(): string[] }) => {
    const hosts = pages().map((page) => new URL(page.url()).host)
    const protocols = route.protocols?.() ?? (await protocolsOf(route.url(), pages()))
    const outcome = await dispatchSocket(current(), route.url(), protocols, hosts)
    if (outcome.kind === 'passthrough') return void route.connectToServer()
    // The page may be gone.
    const close = (code?: number, reason?: string): Promise<void> => route.close({ code, reason }).catch(() => {})
    if (outcome.kind || !outcome.converse) return close(1006)
    const mock = outcome.converse({
      send: (data) => route.send(typeof data === 'string' ? data : Buffer.from(data)),
      close,
    })
    route.onMessage((data) => mock.send(data))
    route.onClose((code, reason) => {
      mock.close(code, reason)
      void close(code, reason)
    })
  })
  // After Playwright's own script, which replaces the class.
  await target.addInitScript(noteProtocols, OFFERS)
}

/** Runs in the page. Older versions of Playwright do not tell a route which protocols its socket offers. */
function noteProtocols(name: string): void {
  const offers: Offers = {}
  Object.defineProperty(globalThis, Symbol.for(name), { value: offers, configurable: true })
  globalThis.WebSocket = new Proxy(WebSocket, {
    construct: (target, args: [string, (string | string[])?], newTarget) => {
      const socket = Reflect.construct(target, args, newTarget)
      ;(offers[socket.url] ??= []).push([args[1] ?? []].flat())
      return socket
    },
  })
}

async function protocolsOf(url: string, pages: readonly Page[]): Promise<string[]> {
  const take = ([name, key]: string[]): string[] | undefined =>
    (Reflect.get(globalThis, Symbol.for(name!)) as Offers | undefined)?.[key!]?.shift()
  for (const frame of pages.flatMap((page) => page.frames())) {
    const offered = await frame.evaluate(take, [OFFERS, url]).catch(() => undefined)
    if (offered) return offered
  }
  return []
}
