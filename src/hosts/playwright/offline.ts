import type { Browser, BrowserContext, Page } from '@playwright/test'
import { getOrCreate } from '../../basics/once'

const networks = new WeakMap<BrowserContext, { isOffline: boolean }>()
const browsersOnline = new WeakMap<Browser, Promise<boolean>>()

/** Playwright asks its routes even while a context is offline, and has no way to ask whether it is. */
export async function watchOffline(context: BrowserContext, startsOffline?: boolean): Promise<{ isOffline: boolean }> {
  const known = networks.get(context)
  if (known) return known
  const network = { isOffline: false }
  networks.set(context, network)
  const { setOffline } = context
  context.setOffline = (offline) => setOffline.call(context, (network.isOffline = offline))
  network.isOffline = startsOffline ?? (await isSetOffline(context))
  return network
}

async function isSetOffline(context: BrowserContext): Promise<boolean> {
  const [page] = context.pages()
  if (page && (await isOnline(page))) return false
  // On a machine whose only network is loopback, every page says that it is offline.
  const browser = context.browser()
  if (page && browser && (await getOrCreate(browsersOnline, browser, () => hasNetwork(browser)))) return true
  return (context as { _options?: { offline?: boolean } })._options?.offline === true
}

async function hasNetwork(browser: Browser): Promise<boolean> {
  const page = await browser.newPage({ offline: false })
  return isOnline(page).finally(() => page.close())
}

function isOnline(page: Page): Promise<boolean> {
  return page.evaluate(() => navigator.onLine).catch(() => true)
}
