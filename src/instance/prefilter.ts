import { RequestView } from '../engine/request-view'
import type { Route } from '../engine/route'
import { originFits } from '../engine/target'
import type { MockInstance } from './mock-instance'
import { isAllPassedThrough } from './passthrough'

// What a host can ask before it has a whole request, to leave alone what no mock would touch.

export function letsAllThrough(instances: readonly MockInstance[], origin: string): boolean {
  return (
    instances.length === 0 || instances.some(({ options }) => isAllPassedThrough(options.passthrough ?? [], origin))
  )
}

/** Whether a mock could answer, judged by the origin alone or, given a method, by the request line. */
export function mayAnswer(instances: readonly MockInstance[], url: string, method?: string): boolean {
  if (method === undefined)
    return (
      instances.some(({ routers }) => routers.some(({ origins }) => origins.has(undefined))) ||
      namesOrigin(instances, new URL(url).origin)
    )
  return instances.some((instance) => {
    const head = RequestView.of({ method, url, headers: () => new Headers() }, undefined, instance.loader.limits)
    const exchange = instance.newExchange(head, instance.scope.session)
    const takesPath = ({ checks }: Route): boolean =>
      checks.every(({ reads, test }) => reads !== 'path' || test(exchange))
    return instance.routers.some((router) => router.someAt(head, takesPath))
  })
}

/** Whether a mock is for this very origin, and not just for any. */
export function namesOrigin(instances: readonly MockInstance[], origin: string): boolean {
  return instances.some(({ routers }) =>
    routers.some(({ origins }) => [...origins].some((named) => named !== undefined && originFits(named, origin))),
  )
}
