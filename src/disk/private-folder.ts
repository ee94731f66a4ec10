import { lstatSync, mkdirSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { once } from '../basics/once'

/** Where the processes of one user find each other. */
export const privateFolder: () => string = once(() => {
  const uid = process.getuid?.()
  const path = join(tmpdir(), `mockweave-${uid ?? 'user'}`)
  mkdirSync(path, { recursive: true, mode: 0o700 })
  const stats = lstatSync(path)
  if (uid !== undefined && (stats.uid !== uid || !stats.isDirectory() || stats.mode & 0o022))
    throw new Error(`${path} must be a folder that only you can write to: remove it`)
  return path
})
