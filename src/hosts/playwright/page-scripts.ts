import type { BrowserContext, Page } from '@playwright/test'
import type { MockInstance } from '../../instance/mock-instance'
import { onDemand } from '../../load/on-demand'
import { installUploadEvents } from './upload-script'

const sockets = onDemand(() => import('./sockets'))
export const streams = onDemand(() => import('./streams'))

/**
 * Uploads, sockets and timed streams need scripts in the page. A test without sockets or streams is spared those. Returns the function that
 * waits until those for the mocks at hand are in place.
 */
export function installPageScripts(
  target: Page | BrowserContext,
  instance: MockInstance,
  isClosed: () => boolean,
): () => Promise<unknown> {
  const pages = (): Page[] => ('pages' in target ? target.pages() : [target])
  // Not awaited: a frame that is navigating runs nothing until our route has let its request by.
  for (const frame of pages().flatMap((page) => page.frames())) frame.evaluate(installUploadEvents).catch(() => {})
  const prepared: Partial<Record<'upload' | 'socket' | 'stream', Promise<unknown>>> = {
    upload: target.addInitScript(installUploadEvents),
  }
  const prepare = (): void => {
    if (instance.has('stream')) prepared.stream ??= streams().prepareForStreams(target, pages())
    if (prepared.socket || !instance.has('websocket')) return
    if (pages().some((page) => page.url() !== 'about:blank'))
      console.warn(
        'mockweave: A page that has loaded already keeps its real sockets. Give the first socket entry before page.goto, or reload.',
      )
    prepared.socket = sockets().routeSockets(target, pages, () => (isClosed() ? [] : [instance]))
  }
  const ready = (): Promise<unknown> => Promise.all(Object.values(prepared))
  prepare()
  instance.emitter.on('change', () => {
    const before = Object.keys(prepared).length
    prepare()
    if (Object.keys(prepared).length > before) for (const page of pages()) holdNavigation(page, ready())
    // The next request reports it, unless the test is over.
    ready().catch(() => {})
  })
  return ready
}

/** `use` does not wait, and once a navigation has begun, a page takes no script until it has ended. */
function holdNavigation(page: Page, prepared: Promise<unknown>): void {
  for (const name of ['goto', 'reload'] as const) {
    const navigate = page[name]
    const held = (...args: unknown[]): Promise<never> =>
      prepared.then(() => Reflect.apply(navigate, page, args) as never)
    const release = (): unknown => page[name] === held && (page[name] = navigate as never)
    page[name] = held
    prepared.then(release, release)
  }
}
