import { NotLoadedYet } from '../../load/on-demand'
import type { FileSystem } from '../../load/file-system'

/** The files of a web server. Each is fetched when a load first asks for it, and the load then starts over. */
export function urlFiles(origin: string): FileSystem {
  const known = new Map<string, Uint8Array | undefined>()
  const download = async (path: string): Promise<void> => {
    const url = origin + path.split('/').map(encodeURIComponent).join('/')
    const response = await fetch(url, { cache: 'no-cache', headers: { accept: '*/*, msw/passthrough' } })
    // Many servers answer any unknown path with the app's page.
    const isFallback = !/\.html?(\.hbs)?$/i.test(path) && response.headers.get('content-type')?.startsWith('text/html')
    known.set(path, response.ok && !isFallback ? new Uint8Array(await response.arrayBuffer()) : undefined)
  }
  const get = (path: string): Uint8Array | undefined => {
    // Without an extension it is a folder, or text that only might have been the name of a file.
    if (!/\.\w+$/.test(path)) return undefined
    if (!known.has(path)) throw new NotLoadedYet(download(path))
    return known.get(path)
  }
  return {
    kind: (path) => (get(path) ? 'file' : undefined),
    size: (path) => get(path)!.length,
    read: (path) => get(path)!,
    list: () => [],
    realPath: (path) => path,
    write: (path, text) => console.log(`${path}\n${text}`),
    willServe: (folder) => {
      throw new Error(`The folder ${folder} cannot be listed over HTTP: import the mock file with mockweave/vite`)
    },
  }
}
