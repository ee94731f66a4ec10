import type { PathShape, Route } from '../engine/route'

interface Waiting {
  shape: PathShape
  compile(): Route
  route?: Route
}

const compiled = (waiting: Waiting): Route => (waiting.route ??= waiting.compile())

const HANDLER: ProxyHandler<Waiting> = {
  // These two are read of every route at set-up.
  get: (waiting, key) =>
    key === 'shape' ? waiting.shape : key === 'live' ? undefined : compiled(waiting)[key as keyof Route],
  has: (waiting, key) => key in compiled(waiting),
  ownKeys: (waiting) => Reflect.ownKeys(compiled(waiting)),
  getOwnPropertyDescriptor: (waiting, key) => Reflect.getOwnPropertyDescriptor(compiled(waiting), key),
}

/** Stands for a route that is not `live`, and compiles it when more than its shape is asked for. */
export function deferredRoute(shape: PathShape, compile: () => Route): Route {
  return new Proxy({ shape, compile, route: undefined }, HANDLER) as unknown as Route
}
