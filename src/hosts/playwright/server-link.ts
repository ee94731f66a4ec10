import { once as event } from 'node:events'
import { connect } from 'node:net'
import { getOrCreate, once } from '../../basics/once'
import type { MockInstance } from '../../instance/mock-instance'
import { isAlive, portOf, runAt, socketOf } from '../remote/addresses'
import { startAnswerer } from '../remote/answerer'
import { isLoopback } from '../tcp/address'

const byMark = new Map<string, MockInstance>()
const answerer = once(() => startAnswerer((mark) => byMark.get(mark)))
let marks = 0

/** Lets an instance answer what a server under `mockweave run` sends while it works for the instance's pages. */
export class ServerLink {
  readonly #runningRuns = new Map<string, Promise<boolean>>()

  constructor(
    private readonly instance: MockInstance,
    /** It may name this machine by another name than loopback's. */
    private readonly baseUrl?: string,
  ) {}

  /** The mark for a request to `url`, if such a server listens there. */
  async markFor(url: string): Promise<string | undefined> {
    const target = new URL(url)
    const isLocal =
      isLoopback(url) || (this.baseUrl !== undefined && url.startsWith(`${new URL(this.baseUrl).origin}/`))
    const runId = isLocal && runAt(portOf(target))
    return runId && (await getOrCreate(this.#runningRuns, runId, () => isRunning(runId))) ? this.#mark() : undefined
  }

  readonly #mark = once(async (): Promise<string> => {
    const mark = `${await answerer()}.${++marks}`
    byMark.set(mark, this.instance)
    this.instance.emitter.on('close', () => byMark.delete(mark))
    return mark
  })
}

/** A run that was killed has left its notes behind. */
function isRunning(runId: string): Promise<boolean> {
  const socket = connect(socketOf(runId))
  return event(socket, 'connect').then(
    () => Boolean(socket.destroy()),
    // A run that is busy may refuse a connection too.
    ({ code }: NodeJS.ErrnoException) => code !== 'ENOENT' && isAlive(runId),
  )
}
