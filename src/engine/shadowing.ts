import { getOrCreate } from '../basics/once'
import type { Check } from './check'
import type { Route } from './route'

/** Finds the routes that can never answer, each with the earlier route that takes all its requests. */
export function findShadowed(routes: readonly Route[]): { route: Route; by: Route }[] {
  // Only a route of the same literal path, or one with a pattern, can cover another.
  const byLiteralPath = new Map<string, Route[]>()
  const withPatterns: Route[] = []
  return routes.flatMap((route) => {
    const { segments, open } = route.shape
    const samePath = getOrCreate(byLiteralPath, JSON.stringify(segments), () => [])
    const covers = (earlier: Route): boolean => earlier.checks.every((check) => isImplied(check, route.checks))
    const by = samePath.find(covers) ?? withPatterns.find((earlier) => shapeCovers(earlier, route) && covers(earlier))
    if (!route.mayDecline) (open || segments.includes(null) ? withPatterns : samePath).push(route)
    return by ? [{ route, by }] : []
  })
}

function shapeCovers(earlier: Route, later: Route): boolean {
  return earlier.shape.segments.every((segment, index) => segment === null || segment === later.shape.segments[index])
}

function isImplied(check: Check, given: readonly Check[]): boolean {
  return given.some(
    ({ name, signature, examples }) =>
      (signature !== undefined && signature === check.signature) ||
      (name === check.name && examples?.every((example) => check.accepts?.(example))),
  )
}
