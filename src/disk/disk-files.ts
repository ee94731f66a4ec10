import {
  closeSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import { basename, dirname, join, normalize } from 'pathe'
import { MockFileError, messageOf } from '../basics/errors'
import type { FileSystem } from '../load/file-system'
import { withRecordedLineEnds } from './line-ends'
import { retrying } from './retry'

export const diskFiles: FileSystem = {
  kind: (path) => {
    try {
      const stats = statSync(path, { throwIfNoEntry: false })
      return stats?.isFile() ? 'file' : stats?.isDirectory() ? 'folder' : undefined
    } catch {
      // A name that is too long, or that leads through a file, names nothing.
      return undefined
    }
  },
  size: (path) => statSync(path).size,
  read: (path) => {
    try {
      return withRecordedLineEnds(
        path,
        retrying(() => readFileSync(path)),
      )
    } catch (error) {
      throw new MockFileError([{ file: path, message: `The file cannot be read: ${messageOf(error)}` }])
    }
  },
  list: (folder) => readdirSync(folder),
  realPath: (path) => normalize(realpathSync(path)),
  write: writeAtomically,
}

/**
 * A reader sees the old file or the new one, never a part, even if this process is killed. Given `draft`, a path that no
 * one else writes to, a kill leaves nothing beside the file either.
 */
export function writeAtomically(
  path: string,
  content: string | Uint8Array,
  { durable, draft: elsewhere }: { durable?: boolean; draft?: string } = {},
): void {
  mkdirSync(dirname(path), { recursive: true })
  const isOnOneDisk = elsewhere !== undefined && statSync(dirname(elsewhere)).dev === statSync(dirname(path)).dev
  const draft = isOnOneDisk
    ? elsewhere
    : join(dirname(path), `.${basename(path)}.${Math.random().toString(36).slice(2)}.tmp`)
  const descriptor = openSync(draft, isOnOneDisk ? 'w' : 'wx')
  try {
    try {
      writeFileSync(descriptor, content)
      if (durable) fsyncSync(descriptor)
    } finally {
      closeSync(descriptor)
    }
    retrying(() => renameSync(draft, path))
  } catch (error) {
    rmSync(draft, { force: true })
    // Two mounts of one disk.
    if (isOnOneDisk && (error as NodeJS.ErrnoException).code === 'EXDEV')
      return writeAtomically(path, content, { durable })
    throw error
  }
}
