import { spawn, spawnSync, type ChildProcess } from 'node:child_process'
import { once } from 'node:events'
import { wait } from '../engine/real-time'

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR2'] as const
const TIME_TO_DIE = 100

/** Passes each signal on to `child`, unless the child has got it already, as it does from Ctrl-C. */
export function forwardSignals(child: ChildProcess): void {
  if (process.platform === 'win32') return forwardOnWindows(child)
  let witness = startWitness()
  for (const signal of SIGNALS)
    process.on(signal, async () => {
      const { exit } = witness
      const waiting = new AbortController()
      const killedBy = await Promise.race([exit, wait(TIME_TO_DIE, [waiting.signal])])
      waiting.abort()
      if (killedBy !== signal) child.kill(signal)
      if (killedBy && witness.exit === exit) witness = startWitness()
    })
}

/** Node does not say who sent a signal. An idle process of the same group dies of one that was sent to the whole group. */
function startWitness(): { exit: Promise<NodeJS.Signals | undefined> } {
  // It ends by itself when we do, and its input closes.
  const idle = spawn('/bin/cat', { stdio: ['pipe', 'ignore', 'ignore'] })
  return {
    exit: once(idle, 'exit').then(
      ([, signal]) => signal,
      () => undefined,
    ),
  }
}

/** The console sends Ctrl-C to every process. The child is often `cmd.exe`, whose own children `kill` would leave running. */
function forwardOnWindows(child: ChildProcess): void {
  const killTree = (): unknown =>
    child.pid !== undefined && child.exitCode === null && spawnSync('taskkill', ['/pid', String(child.pid), '/t', '/f'])
  for (const signal of ['SIGINT', 'SIGBREAK']) process.on(signal, () => {})
  for (const event of ['SIGTERM', 'SIGHUP', 'exit']) process.on(event, killTree)
}
