import { mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { performance as nodePerformance } from 'node:perf_hooks'
import { dirname } from 'pathe'
import { pause, retrying } from '../../disk/retry'

const ABANDONED_AFTER = 30_000

/** Runs `work` while no other process or thread that asks for the same `path` does. It waits by blocking, as a load must. */
export function withFileLock<T>(path: string, work: () => T): T {
  const lock = `${path}.lock`
  mkdirSync(dirname(lock), { recursive: true })
  while (!tryLock(lock)) {
    // Clearing takes a lock too, or two waiters could each remove the one that the other has just taken.
    if (isAbandoned(lock) && tryLock(`${lock}.clearing`)) {
      if (isAbandoned(lock)) remove(lock)
      remove(`${lock}.clearing`)
    } else {
      if (isAbandoned(`${lock}.clearing`)) remove(`${lock}.clearing`)
      pause(1 + Math.random() * 4)
    }
  }
  try {
    return work()
  } finally {
    remove(lock)
  }
}

const remove = (path: string): void => retrying(() => rmSync(path, { force: true }))
const codeOf = (error: unknown): unknown => (error as NodeJS.ErrnoException).code

function tryLock(lock: string): boolean {
  try {
    retrying(() => writeFileSync(lock, String(process.pid), { flag: 'wx' }))
    return true
  } catch (error) {
    if (codeOf(error) === 'EEXIST') return false
    throw error
  }
}

/** Whether its holder was killed. */
function isAbandoned(lock: string): boolean {
  try {
    const holder = Number(readFileSync(lock, 'utf8'))
    // The signal 0 only asks whether the process exists.
    if (holder > 0) process.kill(holder, 0)
    return realNow() - statSync(lock).mtimeMs > (holder > 0 ? ABANDONED_AFTER : 1000)
  } catch (error) {
    return codeOf(error) === 'ESRCH'
  }
}

/** Not `Date.now()`, which a test may have faked. */
export function realNow(): number {
  return nodePerformance.timeOrigin + nodePerformance.now()
}
