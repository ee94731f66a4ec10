import { andFinally } from '../../basics/maybe-async'
import { getOrCreate } from '../../basics/once'
import { percentDecode } from '../../basics/text'
import { wait } from '../../engine/real-time'
import { standardFeatures } from '../../features'
import type { FileSystem } from '../../load/file-system'
import { onDemand } from '../../load/on-demand'
import { setSignInCookie } from '../web/cookies'
import { networkPastMsw } from './network'
import type { Platform, Scope } from '../../instance/platform'
import { urlFiles } from './url-files'

// Inlined like all else, so that no bundler finds it late and reloads the page.
const graphqlLibrary = onDemand(() => import('graphql'))

const NO_PAGE = 'file://'
// Taken before the mocks replace it.
const RealWebSocket = globalThis.WebSocket

/** Also serves where there is no page, such as in Cloudflare's Workers, to which bundlers give the browser's build. */
export function browserPlatform(): Platform {
  const systems = new Map<string, FileSystem>()
  const filesAt = (origin: string): FileSystem => getOrCreate(systems, origin, () => urlFiles(origin))
  return {
    system: filesAt(globalThis.location?.origin ?? NO_PAGE),
    filesAt,
    network: networkPastMsw,
    openSocket: (url, protocols) => new RealWebSocket(url, protocols),
    features: standardFeatures(),
    env: (name) => globalThis.localStorage?.getItem(name) ?? undefined,
    caller: () => ({
      folder: percentDecode(new URL('.', globalThis.document?.baseURI ?? NO_PAGE).pathname),
      position: () => undefined,
    }),
    findRoot: () => '/',
    createScope,
    // A request reaches the page only after a round trip to the worker.
    settle: () => wait(10),
    sharedText,
    setCookie: setSignInCookie,
    loadGraphql: graphqlLibrary,
    loadFaker: () => {
      throw new Error('In a browser, the helper "faker" needs a mock file that is imported with mockweave/vite')
    },
  }
}

/** Among the pages of one origin, so that a token outlasts a reload. */
async function sharedText(name: string, create: () => Promise<string>): Promise<string> {
  const read = (): string | null | undefined => globalThis.localStorage?.getItem(`mockweave ${name}`)
  const made = read() ?? (await create())
  // Another page may have been quicker.
  const text = read() ?? made
  globalThis.localStorage?.setItem(`mockweave ${name}`, text)
  return text
}

// A page cannot tell which of several running functions sent a request.
function createScope<T>(): Scope<T> {
  let current: T | undefined
  return {
    current: () => current,
    run: (value, run) => {
      if (current) throw new Error('In a browser only one isolate() can run at a time')
      current = value
      return andFinally(run, () => (current = undefined))
    },
  }
}
