const DEV_SERVER_PATH =
  /^\/(@vite|@fs|@id|@react-refresh|__vit|__open-in-editor|__webpack|__nextjs|__nuxt|_next\/(static|webpack-hmr)|sb-|storybook-server-channel|node_modules\/)|\.hot-update\.|\/mockServiceWorker\.js$/

/** Requests that a dev server or a test runner makes for itself. */
export function isDevServerTraffic(url: string): boolean {
  return DEV_SERVER_PATH.test(new URL(url).pathname)
}

/** Whether a request is for a page, a script, an image or the like, and not from `fetch`, XHR or `EventSource`. */
export function isAssetRequest({ destination, mode }: Request): boolean {
  return Boolean(destination) || mode === 'navigate'
}
