import { RequestView } from '../engine/request-view'
import type { Route } from '../engine/route'
import type { Router } from '../engine/router'
import { originFits } from '../engine/target'
import type { MockInstance, TestScope } from './mock-instance'
import { isAllPassedThrough } from './passthrough'

// What a host can ask before it has a whole request, to leave alone what no mock would touch.

export function letsAllThrough(instances: readonly MockInstance[], origin: string): boolean {
  return (
    instances.length === 0 || instances.some(({ options }) => isAllPassedThrough(options.passthrough ?? [], origin))
  )
}

/** Whether a mock could answer, judged by the origin alone or, given a method, by the request line. */
export function mayAnswer(
  instances: readonly MockInstance[],
  url: string,
  method?: string,
  scopes: readonly TestScope[] = instances.map(({ scope }) => scope),
): boolean {
  return instances.some((instance, index) => {
    const { session } = scopes[index]!
    const routers = instance.engine.routers(session)
    if (method === undefined)
      return routers.some((router) => router.origins.has(undefined) || names(router, new URL(url).origin))
    const head = RequestView.of({ method, url, headers: () => new Headers() }, undefined, instance.loader.limits)
    const exchange = instance.newExchange(head, session)
    const takesPath = ({ checks }: Route): boolean =>
      checks.every(({ reads, test }) => reads !== 'path' || test(exchange))
    return routers.some((router) => router.someAt(head, takesPath))
  })
}

/** Whether a mock is for this very origin, and not just for any. */
export function namesOrigin(instances: readonly MockInstance[], origin: string): boolean {
  return instances.some(({ routers }) => routers.some((router) => names(router, origin)))
}

function names({ origins }: Router, origin: string): boolean {
  return [...origins].some((named) => named !== undefined && originFits(named, origin))
}
