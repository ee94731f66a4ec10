import type { BrowserContext } from '@playwright/test'

const networks = new WeakMap<BrowserContext, { isOffline: boolean }>()

/** Playwright asks its routes even while a context is offline, and has no way to ask whether it is. */
export async function watchOffline(context: BrowserContext, startsOffline?: boolean): Promise<{ isOffline: boolean }> {
  const known = networks.get(context)
  if (known) return known
  const network = { isOffline: false }
  networks.set(context, network)
  const { setOffline } = context
  context.setOffline = (offline) => setOffline.call(context, (network.isOffline = offline))
  network.isOffline = startsOffline ?? (await isPageOffline(context))
  return network
}

async function isPageOffline(context: BrowserContext): Promise<boolean> {
  const [page] = context.pages()
  return (await page?.evaluate(() => !navigator.onLine).catch(() => false)) ?? false
}
