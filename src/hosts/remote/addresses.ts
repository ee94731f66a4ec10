import { createHash, randomBytes } from 'node:crypto'
import { readdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { writeAtomically } from '../../disk/disk-files'
import { privateFolder } from '../../disk/private-folder'

/** The header by which a page's request names its test. */
export const MARK = 'x-mockweave-test'

// A visitor can send any mark, so it holds digits alone and leads only to a socket in our own folder.
const MARK_FORM = /^[\da-f]{24}\.\d{1,9}$/

export const isMark = (value: unknown): value is string => typeof value === 'string' && MARK_FORM.test(value)
/** It ends in the id of its process. */
export const newAnswererId = (): string => randomBytes(8).toString('hex') + process.pid.toString(16).padStart(8, '0')

/** Whether the process that a mark or an id names is still there, however busy. */
export function isAlive(markOrId: string): boolean {
  try {
    // The signal 0 only asks.
    return process.kill(Number.parseInt(markOrId.slice(16, 24), 16), 0)
  } catch {
    return false
  }
}

/** The local socket of the answerer that a mark or an id names. */
export function socketOf(markOrId: string): string {
  const [id] = markOrId.split('.')
  return process.platform === 'win32'
    ? `\\\\.\\pipe\\mockweave-${id}`
    : join(privateFolder(), `${id!.slice(0, 16)}.sock`)
}

/** A port, or the path of a local socket. */
export type Listener = number | string

/** It holds a note for each server, since the workers of a cluster share a port, and so do the two halves of a restart. */
function folderOf(listener: Listener): string {
  const name = typeof listener === 'number' ? listener : createHash('sha1').update(listener).digest('hex')
  return join(privateFolder(), `listeners-${name}`)
}

function notesOf(listener: Listener): string[] {
  try {
    return readdirSync(folderOf(listener)).filter((name) => /^[\da-f]{24}-/.test(name))
  } catch {
    return []
  }
}

/** Notes that a server under `mockweave run` listens there. Returns the function that takes that back. */
export function noteListener(listener: Listener, runId: string): () => void {
  const remove = (name: string): void => rmSync(join(folderOf(listener), name), { force: true })
  const own = `${runId}-${randomBytes(4).toString('hex')}`
  // Such as those of a run that was killed.
  for (const name of notesOf(listener)) if (!name.startsWith(runId)) remove(name)
  writeAtomically(join(folderOf(listener), own), '')
  return () => remove(own)
}

/** The id of the run whose server listens there, or did when it was killed. */
export function runAt(listener: Listener): string | undefined {
  return notesOf(listener)[0]?.split('-', 1)[0]
}

/** The file by which a process tells `mockweave run` that it has loaded the mocks. */
export function signOfLife(runId: string): string {
  return join(privateFolder(), `loaded-${runId}`)
}

export function portOf({ port, protocol }: URL): number {
  return Number(port || (protocol === 'https:' ? 443 : 80))
}
