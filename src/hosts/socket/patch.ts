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
