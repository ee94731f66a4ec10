// Shared by all copies of mockweave in a process.
const MARK = Symbol.for('mockweave.real')

/** Spread into the options of a request or a connection, or assigned to a socket or a server, it takes that past the mocks. */
export const REAL: object = { [MARK]: true }

export function isMarkedReal(subject: object | undefined): boolean {
  return subject !== undefined && MARK in subject
}
