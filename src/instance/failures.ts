import { messageOf } from '../basics/errors'

const collected = new WeakSet<Error>()

/** Says that somebody has taken charge of a failure, so that it is not printed at the end. */
export function markCollected(failure: Error): void {
  collected.add(failure)
}

export function isCollected(failure: Error): boolean {
  return collected.has(failure)
}

/** Throws one error that tells of all `failures`, and takes them off the list. */
export function throwFailures(failures: Error[]): void {
  const errors = failures.splice(0)
  errors.forEach(markCollected)
  const messages = [...new Set(errors.map(messageOf))]
  if (messages.length === 1) throw errors[0]
  if (messages.length === 0) return
  const more = messages.length > 5 ? [`…and ${messages.length - 5} more`] : []
  throw reportError([...messages.slice(0, 5), ...more].join('\n\n'))
}

/** An error whose stack, all inside mockweave, would only push the report off the screen. */
export function reportError(report: string): Error {
  const error = new Error(report)
  error.stack = `Error: ${report}`
  return error
}
