import { createHash } from 'node:crypto'
import { readdirSync, readFileSync, rmSync } from 'node:fs'
import { basename } from 'pathe'
import { version } from '../../package.json'
import type { ParseCache } from '../load/read-document'
import { diskFiles, writeAtomically } from './disk-files'

const MOST_ENTRIES = 2000
// The name of a built chunk holds a hash of its code, which tells apart two builds of one version.
const BUILD = `${version} ${basename(import.meta.url)}`

const digest = (text: string): string => createHash('sha1').update(text).digest('hex')

/**
 * Keeps entries under `node_modules/.cache`, by content, since a cold YAML parser costs more than all the rest of a
 * start. An entry that is missing, damaged or cannot be written only means that the work is done again.
 */
export function createParseCache(root: string): ParseCache | undefined {
  if (diskFiles.kind(`${root}/node_modules`) !== 'folder') return undefined
  const folder = `${root}/node_modules/.cache/mockweave`
  const pathOf = (topic: string, text: string): string => `${folder}/${digest(`${BUILD} ${topic}\n${text}`)}`
  return {
    read: (topic, text) => readEntry(pathOf(topic, text)),
    write: (topic, text, data) => {
      // Aliases make much of little, and such a file is read sooner than its entry.
      if (roomLeft(data, text.length * 4 + 65_536) < 0) return
      try {
        const [path, json] = [pathOf(topic, text), JSON.stringify({ data })]
        writeAtomically(path, `${digest(json)}${json}`)
        // Each edit of a file leaves an entry behind. The folder is listed only now and then.
        if (path.endsWith('00') && readdirSync(folder).length > MOST_ENTRIES) rmSync(folder, { recursive: true })
      } catch {
        // A read-only checkout works without the cache.
      }
    },
  }
}

/** What is left of `room` once `value` is written, roughly. It stops counting when there is none. */
function roomLeft(value: unknown, room: number): number {
  if (typeof value !== 'object' || value === null) return room - String(value).length
  for (const [key, item] of Object.entries(value)) if (room >= 0) room = roomLeft(item, room - key.length)
  return room
}

function readEntry(path: string): { data: unknown } | undefined {
  try {
    const entry = readFileSync(path, 'utf8')
    const json = entry.slice(40)
    return entry.startsWith(digest(json)) ? (JSON.parse(json) as { data: unknown }) : undefined
  } catch {
    return undefined
  }
}
