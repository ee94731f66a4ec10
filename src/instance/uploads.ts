import { wait } from '../engine/real-time'

const LONGEST_WAIT = 1000

/** The requests of a test that are still being written or read, and the answers that are still being recorded. */
export class Uploads {
  readonly #reading = new Set<Promise<unknown>>()

  add(reading: Promise<unknown>): void {
    const done = (): boolean => this.#reading.delete(reading)
    this.#reading.add(reading)
    reading.then(done, done)
  }

  get isEmpty(): boolean {
    return this.#reading.size === 0
  }

  /** Resolves when all have been read, or soon enough where one never ends. */
  async finished(): Promise<void> {
    const read = new AbortController()
    // Twice, since a request that arrives may bring a body.
    void Promise.allSettled(this.#reading)
      .then(() => Promise.allSettled(this.#reading))
      .then(() => read.abort())
    await wait(LONGEST_WAIT, [read.signal])
  }
}
