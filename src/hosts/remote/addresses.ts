import { createHash, randomBytes } from 'node:crypto'
import { readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { writeAtomically } from '../../disk/disk-files'
import { privateFolder } from '../../disk/private-folder'

/** The header by which a page's request names its test. */
export const MARK = 'x-mockweave-test'

// A visitor can send any mark, so it holds digits alone and leads only to a socket in our own folder.
const MARK_FORM = /^[\da-f]{16}\.\d{1,9}$/

export const isMark = (value: unknown): value is string => typeof value === 'string' && MARK_FORM.test(value)
export const newAnswererId = (): string => randomBytes(8).toString('hex')

/** The local socket of the answerer that a mark or an id names. */
export function socketOf(markOrId: string): string {
  const [id] = markOrId.split('.')
  return process.platform === 'win32' ? `\\\\.\\pipe\\mockweave-${id}` : join(privateFolder(), `${id}.sock`)
}

/** A port, or the path of a local socket. */
export type Listener = number | string

function noteOf(listener: Listener): string {
  const name = typeof listener === 'number' ? listener : createHash('sha1').update(listener).digest('hex')
  return join(privateFolder(), `listener-${name}`)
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
