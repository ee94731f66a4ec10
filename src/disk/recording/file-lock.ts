import { mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { performance as nodePerformance } from 'node:perf_hooks'
import { dirname } from 'pathe'
import { wait } from '../../engine/real-time'

const ABANDONED_AFTER = 30_000

/** Runs `work` while no other process or thread that asks for the same `path` does. */
export async function withFileLock<T>(path: string, work: () => T): Promise<T> {
  const lock = `${path}.lock`
  mkdirSync(dirname(lock), { recursive: true })
  while (!tryLock(lock)) {
    // Clearing takes a lock too, or two waiters could each remove the one that the other has just taken.
    if (isAbandoned(lock) && tryLock(`${lock}.clearing`)) {
      if (isAbandoned(lock)) rmSync(lock, { force: true })
      rmSync(`${lock}.clearing`, { force: true })
    } else {
      if (isAbandoned(`${lock}.clearing`)) rmSync(`${lock}.clearing`, { force: true })
      await wait(2 + Math.random() * 8)
    }
  }
  try {
    return work()
  } finally {
    rmSync(lock, { force: true })
  }
}

const codeOf = (error: unknown): unknown => (error as NodeJS.ErrnoException).code

function tryLock(lock: string): boolean {
  try {
    writeFileSync(lock, String(process.pid), { flag: 'wx' })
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
    // Not Date.now(), which a test may have faked.
    return realNow() - statSync(lock).mtimeMs > (holder > 0 ? ABANDONED_AFTER : 1000)
  } catch (error) {
    return codeOf(error) === 'ESRCH'
  }
}

function realNow(): number {
  return nodePerformance.timeOrigin + nodePerformance.now()
}
