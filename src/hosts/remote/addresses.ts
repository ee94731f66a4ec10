import { createHash, randomBytes } from 'node:crypto'
import { lstatSync, mkdirSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { once } from '../../basics/once'
import { writeAtomically } from '../../disk/disk-files'

/** The header by which a page's request names its test. */
export const MARK = 'x-mockweave-test'

// A visitor can send any mark, so it holds digits alone and leads only to a socket in our own folder.
const MARK_FORM = /^[\da-f]{16}\.\d{1,9}$/

export const isMark = (value: unknown): value is string => typeof value === 'string' && MARK_FORM.test(value)
export const newAnswererId = (): string => randomBytes(8).toString('hex')

/** Where the processes of one user find each other. */
const folder = once((): string => {
  const uid = process.getuid?.()
  const path = join(tmpdir(), `mockweave-${uid ?? 'user'}`)
  mkdirSync(path, { recursive: true, mode: 0o700 })
  const stats = lstatSync(path)
  if (uid !== undefined && (stats.uid !== uid || !stats.isDirectory() || stats.mode & 0o022))
    throw new Error(`${path} must be a folder that only you can write to: remove it`)
  return path
})

/** The local socket of the answerer that a mark or an id names. */
export function socketOf(markOrId: string): string {
  const [id] = markOrId.split('.')
  return process.platform === 'win32' ? `\\\\.\\pipe\\mockweave-${id}` : join(folder(), `${id}.sock`)
}

/** A port, or the path of a local socket. */
export type Listener = number | string

function noteOf(listener: Listener): string {
  const name = typeof listener === 'number' ? listener : createHash('sha1').update(listener).digest('hex')
  return join(folder(), `listener-${name}`)
}

/** Notes that a server under `mockweave run` listens there. Returns the function that takes that back. */
export function noteListener(listener: Listener, runId: string): () => void {
  writeAtomically(noteOf(listener), runId)
  return () => void (runAt(listener) === runId && rmSync(noteOf(listener), { force: true }))
}

/** The id of the run whose server listens there, or did when it was killed. */
export function runAt(listener: Listener): string | undefined {
  try {
    return /^[\da-f]{16}$/.exec(readFileSync(noteOf(listener), 'utf8'))?.[0]
  } catch {
    return undefined
  }
}

export function portOf({ port, protocol }: URL): number {
  return Number(port || (protocol === 'https:' ? 443 : 80))
}
