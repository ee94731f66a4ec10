import type { Route } from '../engine/route'
import type { Target } from '../engine/target'

interface Waiting {
  target: Target
  compile(): Route
  route?: Route
}

const compiled = (waiting: Waiting): Route => (waiting.route ??= waiting.compile())

const HANDLER: ProxyHandler<Waiting> = {
  // These two are read of every route at set-up.
  get: (waiting, key) =>
    key === 'target' ? waiting.target : key === 'transport' ? undefined : compiled(waiting)[key as keyof Route],
  has: (waiting, key) => key in compiled(waiting),
  ownKeys: (waiting) => Reflect.ownKeys(compiled(waiting)),
  getOwnPropertyDescriptor: (waiting, key) => Reflect.getOwnPropertyDescriptor(compiled(waiting), key),
}

/** Stands for a route without a `transport`, and compiles it when more than its target is asked for. */
export function deferredRoute(target: Target, compile: () => Route): Route {
  return new Proxy({ target, compile, route: undefined }, HANDLER) as unknown as Route
}
