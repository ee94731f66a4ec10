import { writeSync } from 'node:fs'
import { messageOf } from '../../basics/errors'
import { isCollected, markCollected } from '../../instance/failures'
import type { MockInstance } from '../../instance/mock-instance'
import { nodeRealm } from './realm'

// A server can run for days.
const MOST_KEPT = 1000

const REMEDY = `If this is a test, call \`await mocks.verify()\` and then \`mocks.reset()\` after each test, and let each test wait for its requests.
If the requests are meant to fail, set the option onUnmatched: 'warn'.`

/** Prints the failures of an instance that no test has collected, when the instance closes or else when the process exits. */
export function printUncollectedFailures({ emitter }: MockInstance): void {
  // Jest's copy of `process` never hears of the exit.
  const { process } = nodeRealm
  let failures: Error[] = []
  let dropped = 0
  let isClosed = false

  const print = (write: (text: string) => void): void => {
    process.off('exit', atExit)
    const uncollected = failures.splice(0).filter((failure) => !isCollected(failure))
    uncollected.forEach(markCollected)
    if (uncollected.length > 0) write(reportOf(uncollected, dropped))
    dropped = 0
  }
  const atExit = (): void => print(writeNow)
  const atClose = (): void => print((text) => process.stderr.write(text))

  emitter.on('failure', (failure) => {
    // Only from now on, since the listener keeps a sandbox alive.
    if (failures.length === 0) process.once('exit', atExit)
    if (failures.length >= MOST_KEPT) failures = failures.filter((each) => !isCollected(each))
    if (failures.length < MOST_KEPT) failures.push(failure)
    else dropped++
    if (isClosed) atClose()
  })
  emitter.on('close', () => {
    isClosed = true
    atClose()
  })
}

function reportOf(failures: readonly Error[], dropped: number): string {
  const counts = new Map<string, number>()
  for (const message of failures.map(messageOf)) counts.set(message, (counts.get(message) ?? 0) + 1)
  const total = failures.length + dropped
  const sections = [
    `mockweave: ${total === 1 ? '1 request' : `${total} requests`} failed, but no test has failed because of that.`,
    ...[...counts].map(([message, count]) => (count === 1 ? message : `${message}\n\n(This happened ${count} times.)`)),
    ...(dropped > 0 ? [`…and ${dropped} more`] : []),
    REMEDY,
  ]
  return `\n${sections.join('\n\n')}\n`
}

/** At exit, a stream loses what it cannot write at once: in a worker thread, or to a full pipe. */
function writeNow(text: string): void {
  for (let rest = Buffer.from(text); rest.length > 0;) {
    try {
      rest = rest.subarray(writeSync(2, rest))
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') return
    }
  }
}
