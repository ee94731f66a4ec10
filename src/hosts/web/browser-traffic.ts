const DEV_SERVER_PATH = new RegExp(
  [
    /^\/(@vite|@vite-plugin-[\w-]+|@fs|@id|_next\/static|sb-(addons|manager|preview|common-assets|vite))\//,
    /^\/(@react-refresh|__open-in-editor|_next\/webpack-hmr|storybook-server-channel)$/,
    /^\/__(vite|webpack|nextjs|nuxt)/,
    /^\/node_modules\/.*\.\w+$|\.hot-update\.(json|m?js)$|\/mockServiceWorker\.js$/,
  ]
    .map(({ source }) => source)
    .join('|'),
)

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
