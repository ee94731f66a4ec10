import { statSync } from 'node:fs'
import type { FileSystem } from '../load/file-system'
import { diskFiles } from './disk-files'

/** The disk, with a note of all that a load asks of it: for bundling those files, and for noticing a change. */
export class ObservedFiles implements FileSystem {
  /** The files that were read. */
  readonly contents = new Map<string, Uint8Array>()
  /** The folders from which requests choose files. */
  readonly served = new Set<string>()
  readonly #stamps = new Map<string, string>()
  #isServing = false

  size = diskFiles.size
  list = diskFiles.list
  realPath = diskFiles.realPath
  write = diskFiles.write

  /** Every path that was asked about, whether or not it exists. */
  get paths(): string[] {
    return [...this.#stamps.keys()]
  }

  kind(path: string): 'file' | 'folder' | undefined {
    if (!this.#stamps.has(path) && !this.#isServing) this.#stamps.set(path, stampOf(path))
    return diskFiles.kind(path)
  }

  read(path: string): Uint8Array {
    const bytes = diskFiles.read(path)
    if (!this.#isServing) this.contents.set(path, bytes)
    return bytes
  }

  willServe(folder: string): void {
    this.served.add(folder)
  }

  /** Ends the noting, so that the paths which requests ask for do not pile up. */
  finishLoad(): void {
    this.#isServing = true
  }

  hasChanged(): boolean {
    return [...this.#stamps].some(([path, stamp]) => stampOf(path) !== stamp)
  }
}

function stampOf(path: string): string {
  if (!diskFiles.kind(path)) return ''
  const stats = statSync(path, { throwIfNoEntry: false })
  return `${stats?.mtimeMs} ${stats?.size} ${stats?.ino}`
}
