const TRANSIENT = /^(EPERM|EBUSY|EACCES)$/
const PAUSE = 10
const MOST_RETRIES = 200

/** It blocks, since loads and the recorder's writes are synchronous. */
export function pause(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds)
}

/** Windows refuses to rename, remove or make a file for as long as another process, such as a virus scanner, has it open. */
export function retrying<T>(work: () => T): T {
  for (let retries = 0; ; retries++) {
    try {
      return work()
    } catch (error) {
      const mayPass = process.platform === 'win32' && TRANSIENT.test((error as NodeJS.ErrnoException).code ?? '')
      if (!mayPass || retries === MOST_RETRIES) throw error
      pause(PAUSE)
    }
  }
}
