import { fromBase64 } from '../basics/text'
import type { FileSystem } from './file-system'

/** A mock file with all that it refers to, as plain data that a bundler can carry. */
export interface Bundle {
  entry: string
  root: string
  /** Base64 by path. A path that ends in a slash is a folder. */
  files: Record<string, string>
  /** The module of Faker, if a template uses it. */
  faker?: unknown
}

export function bundledFiles({ files }: Bundle): FileSystem {
  const folders = new Map<string, Set<string>>()
  for (const path of Object.keys(files)) {
    const names = path.split('/')
    for (let depth = 1; depth < names.length; depth++) {
      const folder = names.slice(0, depth).join('/') || '/'
      folders.set(folder, (folders.get(folder) ?? new Set()).add(names[depth]!))
    }
  }
  return {
    kind: (path) => (folders.has(path) ? 'folder' : Object.hasOwn(files, path) ? 'file' : undefined),
    size: (path) => (files[path]!.length * 3) >> 2,
    read: (path) => fromBase64(files[path]!),
    list: (folder) => [...folders.get(folder)!].filter(Boolean),
    realPath: (path) => path,
    write: (path, text) => console.log(`${path}\n${text}`),
  }
}
