import {
  closeSync,
  openSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
  writeSync,
} from 'node:fs'
import { basename, dirname, join } from 'pathe'
import { diskFiles, writeAtomically } from '../../disk/disk-files'
import { retrying } from '../../disk/retry'
import { bodiesFolderOf } from './body-files'

interface Undo {
  offset: number
  before: string
  after: string
}

/** Changes with each write. */
export function stampOf(path: string): string {
  const stats = statSync(path, { bigint: true, throwIfNoEntry: false })
  return stats ? `${stats.size} ${stats.mtimeNs} ${stats.ino}` : ''
}

/** Writes that a kill cannot leave half done. Their drafts and notes begin with `scratch`. Hold the file's lock. */
export class SafeWrites {
  constructor(
    private readonly path: string,
    private readonly scratch: string,
  ) {}

  whole(content: string | Uint8Array, path: string = this.path): void {
    writeAtomically(path, content, { durable: true, draft: `${this.scratch}.draft` })
  }

  /** Puts `after` in place of `before`, with which the file ends. Unlike `whole`, this costs the same at any size. */
  ending(before: string, after: string): void {
    const undo: Undo = { offset: statSync(this.path).size - Buffer.byteLength(before), before, after }
    writeFileSync(`${this.scratch}.undo`, JSON.stringify(undo))
    this.#writeAt(undo.offset, after)
    retrying(() => rmSync(`${this.scratch}.undo`))
  }

  /** Takes back an `ending` that was cut off. */
  repair(): void {
    const note = `${this.scratch}.undo`
    if (!diskFiles.kind(note)) return
    const text = readFileSync(note, 'utf8')
    if (text.endsWith('"}') && diskFiles.kind(this.path)) {
      const { offset, before, after } = JSON.parse(text) as Undo
      const [found, meant] = [readFileSync(this.path).subarray(offset), Buffer.from(after)]
      const old = Buffer.from(before)
      // Anything else has been edited since, and is the user's.
      const isTorn = found.length > 0 && found.every((byte, index) => byte === meant[index] || byte === old[index])
      if (isTorn && !found.equals(meant)) {
        this.#writeAt(offset, before)
        truncateSync(this.path, offset + old.length)
      }
    }
    rmSync(note)
  }

  /** A draft stands beside its file where the temporary folder is on another disk. */
  sweep(): void {
    const [folder, bodies] = [dirname(this.path), join(dirname(this.path), bodiesFolderOf(this.path))]
    const drafts = (place: string, prefix: string): string[] =>
      (diskFiles.kind(place) === 'folder' ? readdirSync(place) : [])
        .filter((name) => name.startsWith(prefix) && /\.[a-z\d]+\.tmp$/.test(name))
        .map((name) => join(place, name))
    for (const draft of [...drafts(folder, `.${basename(this.path)}.`), ...drafts(bodies, '.')])
      rmSync(draft, { force: true })
  }

  #writeAt(offset: number, text: string): void {
    const bytes = Buffer.from(text)
    const descriptor = retrying(() => openSync(this.path, 'r+'))
    try {
      for (let done = 0; done < bytes.length;) done += writeSync(descriptor, bytes, done, undefined, offset + done)
    } finally {
      closeSync(descriptor)
    }
  }
}
