interface MaybeFaked {
  clock?: Record<string, unknown>
}

// Taken at import, before a test can fake them. If a setup file already has, the fake's clock keeps the real one.
export function unfaked<Timer extends object>(timer: Timer, name: string): Timer {
  return ((timer as MaybeFaked).clock?.[`_${name}`] as Timer | undefined) ?? timer
}

const realSetTimeout = unfaked(setTimeout, 'setTimeout')
const realClearTimeout = unfaked(clearTimeout, 'clearTimeout')

export const LONGEST_TIMEOUT = 2 ** 31 - 1

type Signals = readonly (AbortSignal | undefined)[]

/** Waits on real time, also under fake timers. Any of `signals` ends the wait early. */
export function wait(milliseconds: number, signals: Signals = []): Promise<void> {
  return waitWith(realSetTimeout, realClearTimeout, milliseconds, signals)
}

/** The same on the timers that are in place at this moment, which a test may have faked. */
export function waitOnTestClock(milliseconds: number, signals: Signals): Promise<void> {
  return waitWith(globalThis.setTimeout, globalThis.clearTimeout, milliseconds, signals)
}

function waitWith(
  set: typeof setTimeout,
  clear: typeof clearTimeout,
  milliseconds: number,
  signals: Signals,
): Promise<void> {
  if (signals.some((signal) => signal?.aborted)) return Promise.resolve()
  return new Promise((resolve) => {
    const finish = (): void => {
      clear(timer)
      for (const signal of signals) signal?.removeEventListener('abort', finish)
      resolve()
    }
    const timer = milliseconds > LONGEST_TIMEOUT ? undefined : set(finish, milliseconds)
    for (const signal of signals) signal?.addEventListener('abort', finish)
  })
}
