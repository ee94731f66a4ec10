import type { BrowserContext, Page, WebSocketRoute } from '@playwright/test'
import type { MockInstance } from '../../instance/mock-instance'
import { dispatchSocket } from '../web/page-socket'

/** Answers the sockets of the pages that load from now on. */
export async function routeSockets(
  target: Page | BrowserContext,
  pages: () => Page[],
  current: () => MockInstance[],
): Promise<void> {
  await target.routeWebSocket(/^wss?:/, async (route: WebSocketRoute & { protocols?(): string[] }) => {
    const hosts = pages().map((page) => new URL(page.url()).host)
    const outcome = await dispatchSocket(current(), route.url(), route.protocols?.() ?? [], hosts)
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
      mock.close()
      void close(code, reason)
    })
  })
}
