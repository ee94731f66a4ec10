import type { Socket } from 'node:net'
import type { Duplex } from 'node:stream'

// Shared by all copies of mockweave in a process.
const REPLACES = Symbol.for('mockweave.replaces')

/** Replaces a method, and returns the function that takes that back. */
export function patch<Owner, Name extends keyof Owner>(
  owner: Owner,
  name: Name,
  wrap: (original: Owner[Name]) => Owner[Name],
): () => void {
  type Method = (...args: unknown[]) => unknown
  const original = owner[name]
  let active = wrap(original)
  // Someone may have saved or wrapped ours in the meantime, so it must also be able to step aside.
  function forward(this: unknown, ...args: unknown[]): unknown {
    return (active as Method).apply(this, args)
  }
  const replacement = Object.assign(forward, { [REPLACES]: original }) as Owner[Name]
  owner[name] = replacement
  return () => {
    active = original
    if (owner[name] === replacement) owner[name] = original
  }
}

/** The method that `patch` replaced with `value`, or else `value`. */
export function unpatched(value: unknown): unknown {
  return typeof value === 'function' && REPLACES in value ? value[REPLACES] : value
}

/** Lays an accessor over what `owner` inherits, and returns the function that takes it away. */
export function overlay(owner: object, name: string, accessor: PropertyDescriptor): () => void {
  Object.defineProperty(owner, name, { ...accessor, configurable: true })
  return () => void Reflect.deleteProperty(owner, name)
}

/** Gives a socket properties of its own, which go if it is connected a second time. */
export function assignUntilReconnect(socket: Duplex & Partial<Pick<Socket, 'connect'>>, properties: object): void {
  const earlier = Object.hasOwn(socket, 'connect') && socket.connect
  const connect = (...args: unknown[]): unknown => {
    for (const name of [...Object.keys(properties), 'connect']) Reflect.deleteProperty(socket, name)
    return Reflect.apply(earlier || socket.connect!, socket, args)
  }
  Object.assign(socket, properties, { connect })
}
