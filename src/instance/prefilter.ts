import type { Route } from '../engine/route'
import { RequestView } from '../engine/request-view'
import type { MockInstance } from './mock-instance'
import { isAllPassedThrough } from './passthrough'

// What a host can ask before it has a whole request, to leave alone what no mock would touch.

export function letsAllThrough(instances: readonly MockInstance[], origin: string): boolean {
  return (
    instances.length === 0 || instances.some(({ options }) => isAllPassedThrough(options.passthrough ?? [], origin))
  )
}

/** The mocks that could answer, judged by the origin alone or, given a method, by the request line. */
export function possibleRoutes(instances: readonly MockInstance[], url: string, method?: string): Route[] {
  const known = method === undefined ? /^origin$/ : /^(origin|method|path)$/
  return instances.flatMap((instance) => {
    const { session } = instance.scope
    const head = { method: method ?? 'GET', url, headers: (): Headers => new Headers() }
    const exchange = instance.newExchange(RequestView.of(head, undefined, instance.loader.limits), session)
    return instance.engine
      .routes(session)
      .filter(({ checks }) => checks.every((check) => !known.test(check.name) || check.test(exchange)))
  })
}

/** Whether a mock is for this very origin, and not just for any. */
export function namesOrigin(instances: readonly MockInstance[], origin: string): boolean {
  return possibleRoutes(instances, origin).some(({ checks }) => checks.some(({ name }) => name === 'origin'))
}
