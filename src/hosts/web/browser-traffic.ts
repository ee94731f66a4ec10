import type { MockInstance } from '../../instance/mock-instance'
import { mayAnswer } from '../../instance/prefilter'

const DEV_SERVER_PATH = new RegExp(
  [
    /^\/(@vite|@vite-plugin-[\w-]+|@fs|@id|_next\/static|sb-(addons|manager|preview|common-assets|vite))\//,
    /^\/(@react-refresh|__open-in-editor|_next\/(webpack-)?hmr|storybook-server-channel)$/,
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

/** A socket that a dev server or a test runner opens for itself. */
export function isDevServerSocket(url: string, protocols: readonly string[]): boolean {
  const { pathname, search } = new URL(url)
  return (
    isDevServerTraffic(url) ||
    protocols.some((name) => name.startsWith('vite-')) ||
    /^\/(sockjs-node|ng-cli-ws|rsbuild-hmr|livereload)(\/|$)/.test(pathname) ||
    /^\/\?token=[\w-]{12}$/.test(pathname + search)
  )
}

const FRAMEWORK_HEADERS = [
  'rsc',
  'next-action',
  'next-router-prefetch',
  'x-nextjs-data',
  'x-sveltekit-action',
  'turbo-frame',
  'x-inertia',
]
const FRAMEWORK_URL =
  /\/(_next\/data|_nuxt|_app|_serverFn|_actions|_server-islands)\/|(\/(__data|_payload)\.json|\/__manifest|\.data)(\?|$)|[?&](_rsc|_data)(=|&|$)/

/** Whether a request to the page's own origin is a framework's navigation, prefetch, data load or server action. */
export function isFrameworkRequest(
  { pathname, search }: URL,
  headers: Headers,
  instances: readonly MockInstance[],
): boolean {
  if (FRAMEWORK_HEADERS.some((name) => headers.has(name)) || FRAMEWORK_URL.test(pathname + search)) return true
  // Tools keep their own endpoints in a folder that begins with an underscore. So do a few APIs, which the mocks then name.
  const [, folder] = /^\/(_(?!api\/)[^/]+)\//i.exec(pathname) ?? []
  return (
    folder !== undefined && !instances.some(({ routers }) => routers.some((router) => router.hasFirstSegment(folder)))
  )
}

/** Whether a request to the page's own origin may be a router's for a page. `isLinkedTo` then tells. */
export function mayBeForPage(
  method: string,
  url: string,
  headers: Headers,
  instances: readonly MockInstance[],
): boolean {
  return (
    method === 'GET' &&
    /^(\*\/\*$|text\/html)/.test(headers.get('accept') ?? '*/*') &&
    !mayAnswer(instances, url, method)
  )
}

/** Whether the document is at `url`, or has a link to it. It runs in a page, so it refers to nothing outside itself. */
export function isLinkedTo(url: string): boolean {
  const [wanted] = url.split('#')
  return [location, ...document.links].some(({ href }) => href.split('#')[0] === wanted)
}

interface WorkerMessage {
  type?: string
  payload?: { url: string; destination?: string }
}

/**
 * Returns a test of whether a request is for a script, an image, a framework's own data or the like, and
 * not an API call. MSW's worker sends that along, but a `Request` cannot be given it. Call this before MSW starts.
 */
export function watchAssetRequests(): (request: Request, instances: readonly MockInstance[]) => boolean {
  const assets = new Set<string>()
  globalThis.navigator?.serviceWorker?.addEventListener('message', ({ data }: MessageEvent<WorkerMessage | null>) => {
    if (data?.type === 'REQUEST' && data.payload) assets[data.payload.destination ? 'add' : 'delete'](data.payload.url)
  })
  return ({ method, url, headers }, instances) => {
    if (assets.has(url)) return true
    if (!url.startsWith(`${globalThis.location?.origin}/`)) return false
    if (isFrameworkRequest(new URL(url), headers, instances)) return true
    return typeof ServiceWorker !== 'undefined' && mayBeForPage(method, url, headers, instances) && isLinkedTo(url)
  }
}
