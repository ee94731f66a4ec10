import { callSites } from '../../basics/call-sites'
import { realSetImmediate } from '../node/event-loop'

type Scheduler = (callback: (...args: unknown[]) => void, ...args: unknown[]) => unknown

const REAL: Record<string, Scheduler> = {
  setImmediate: realSetImmediate,
  queueMicrotask: (callback) => Promise.resolve().then(callback),
}

const spared = new WeakSet<object>()

/**
 * undici defers steps of its own, such as reusing a connection, through globals that fake timers stop. Its calls go to
 * the real ones, and all others to the fakes, until the test puts the real ones back.
 */
export function spareUndiciFakeTimers(): void {
  for (const [name, real] of Object.entries(REAL)) {
    const current = Reflect.get(globalThis, name) as Scheduler | undefined
    if (!current || !('clock' in current) || spared.has(current)) continue
    const sparing = new Proxy(current, {
      apply: (fake, self, args: Parameters<Scheduler>) =>
        // No handle, since undici might give it to the `clearImmediate` of the other kind.
        isCalledByUndici() ? void real(...args) : Reflect.apply(fake, self, args),
    })
    spared.add(sparing)
    Reflect.set(globalThis, name, sparing)
  }
}

function isCalledByUndici(): boolean {
  return /[\\/]undici[\\/]/.test(callSites(4).at(-1)?.getFileName() ?? '')
}
