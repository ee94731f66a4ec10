import { createHash } from 'node:crypto'
import { readdirSync, readFileSync, rmSync } from 'node:fs'
import { basename, dirname } from 'pathe'
import { version } from '../../package.json'
import { once } from '../basics/once'
import type { ParseCache } from '../load/parse-cache'
import { diskFiles, writeAtomically } from './disk-files'

const MOST_ENTRIES = 2000
// The name of a built chunk holds a hash of its code, which tells apart two builds of one version.
const BUILD = `${version} ${basename(import.meta.url)}`

const digest = (content: string | Uint8Array): string => createHash('sha1').update(content).digest('hex')

/**
 * Keeps entries under `node_modules/.cache`, by content, since a cold YAML parser costs more than all the rest of a
 * start. An entry that is missing, damaged or cannot be written only means that the work is done again.
 */
export function createParseCache(root: string): ParseCache | undefined {
  if (diskFiles.kind(`${root}/node_modules`) !== 'folder') return undefined
  const folder = `${root}/node_modules/.cache/mockweave`
  return (content, extension) => {
    const ofContent = once(() => digest(content))
    const pathOf = (topic: string): string => `${folder}/${digest(`${BUILD} ${ofContent()} ${extension} ${topic}`)}`
    return {
      read: (topic) => readEntry(pathOf(topic)),
      write: (topic, data) => {
        // Aliases make much of little, and such a file is read sooner than its entry.
        if (roomLeft(data, content.length * 4 + 65_536) >= 0) writeEntry(pathOf(topic), data)
      },
    }
  }
}

/** What is left of `room` once `value` is written, roughly. It stops counting when there is none. */
function roomLeft(value: unknown, room: number): number {
  if (typeof value !== 'object' || value === null) return room - String(value).length
  for (const [key, item] of Object.entries(value)) if (room >= 0) room = roomLeft(item, room - key.length)
  return room
}

// The sum takes in the entry's name, so that one that stands in another's place is not believed either.
function writeEntry(path: string, data: unknown): void {
  try {
    const json = JSON.stringify({ data })
    writeAtomically(path, digest(basename(path) + json) + json)
    // Each edit of a file leaves an entry behind. The folder is listed only now and then.
    if (path.endsWith('00') && readdirSync(dirname(path)).length > MOST_ENTRIES)
      rmSync(dirname(path), { recursive: true })
  } catch {
    // A read-only checkout works without the cache.
  }
}

function readEntry(path: string): { data: unknown } | undefined {
  try {
    const entry = readFileSync(path, 'utf8')
    const json = entry.slice(40)
    return entry.startsWith(digest(basename(path) + json)) ? (JSON.parse(json) as { data: unknown }) : undefined
  } catch {
    return undefined
  }
}
