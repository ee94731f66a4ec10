import { clearInterval, setInterval } from 'node:timers'

// A client may write a request long after it was given it. If interception ended in between, the request would get out.

const LOOK_AGAIN = 100

/** Each with a test of whether its client has given it up, which not every client says. */
const unsent = new Map<object, () => boolean>()
const waiting = new Set<() => void>()

export function noteUnsent(request: object, isGivenUp: () => boolean = () => false): void {
  unsent.set(request, isGivenUp)
}

export function noteSent(request: object): void {
  if (unsent.delete(request)) for (const look of waiting) look()
}

/** Runs `action` at once if nothing is unsent. */
export function whenAllSent(action: () => void): void {
  const isDone = (): boolean => {
    for (const [request, isGivenUp] of unsent) if (isGivenUp()) unsent.delete(request)
    return unsent.size === 0
  }
  if (isDone()) return action()
  const finishIfDone = (): void => {
    if (!waiting.has(look) || !isDone()) return
    waiting.delete(look)
    clearInterval(timer)
    action()
  }
  // Later, since a request that leaves one queue enters the next in the same step.
  const look = (): void => void Promise.resolve().then(finishIfDone)
  const timer = setInterval(look, LOOK_AGAIN).unref()
  waiting.add(look)
}
