const DEV_SERVER_PATH =
  /^\/(@vite|@fs|@id|@react-refresh|__vit|__open-in-editor|__webpack|__nextjs|__nuxt|_next\/(static|webpack-hmr)|sb-|storybook-server-channel|node_modules\/)|\.hot-update\.|\/mockServiceWorker\.js$/

/** Requests that a dev server or a test runner makes for itself. */
export function isDevServerTraffic(url: string): boolean {
  return DEV_SERVER_PATH.test(new URL(url).pathname)
}

interface WorkerMessage {
  type?: string
  payload?: { url: string; destination?: string }
}

/**
 * Returns a test of whether a request is for a script, an image or the like, and not from `fetch`, XHR or
 * `EventSource`. MSW's worker sends that along, but a `Request` cannot be given it. Call this before MSW starts.
 */
export function watchAssetRequests(): (request: Request) => boolean {
  const assets = new Set<string>()
  globalThis.navigator?.serviceWorker?.addEventListener('message', ({ data }: MessageEvent<WorkerMessage | null>) => {
    if (data?.type === 'REQUEST' && data.payload) assets[data.payload.destination ? 'add' : 'delete'](data.payload.url)
  })
  return ({ url }) => assets.has(url)
}
