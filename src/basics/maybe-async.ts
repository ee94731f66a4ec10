/** A result that is a promise only if something had to be waited for. */
export type MaybeAsync<T> = T | Promise<T>

/** Like `then`, but it runs `next` at once if the value is at hand. */
export function andThen<T, Result>(value: MaybeAsync<T>, next: (value: T) => MaybeAsync<Result>): MaybeAsync<Result> {
  return value instanceof Promise ? value.then(next) : next(value)
}

/** Runs `work`, and then `done` once it has returned or thrown, or once its promise has settled. */
export function andFinally<T>(work: () => T, done: () => void): T {
  let result: T | undefined
  try {
    result = work()
    return result instanceof Promise ? (result.finally(done) as T) : result
  } finally {
    if (!(result instanceof Promise)) done()
  }
}
