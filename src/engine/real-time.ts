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

/** Waits on real time, also under fake timers. Any of `signals` ends the wait early. */
export function wait(milliseconds: number, signals: readonly (AbortSignal | undefined)[] = []): Promise<void> {
  if (signals.some((signal) => signal?.aborted)) return Promise.resolve()
  return new Promise((resolve) => {
    const finish = (): void => {
      realClearTimeout(timer)
      for (const signal of signals) signal?.removeEventListener('abort', finish)
      resolve()
    }
    const timer = milliseconds > LONGEST_TIMEOUT ? undefined : realSetTimeout(finish, milliseconds)
    for (const signal of signals) signal?.addEventListener('abort', finish)
  })
}
