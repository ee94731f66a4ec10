import { getOrCreate } from '../basics/once'
import type { Check } from './check'
import { describeRoute } from './near-miss'
import type { Route } from './route'
import type { PathShape } from './target'

/** Which segments a shape spells out, and whether more may follow. Few shapes differ in this. */
interface Outline {
  isLiteral: readonly boolean[]
  open: boolean
}

/**
 * Finds the routes that can never answer, each with an earlier route that takes all its requests. It may miss some,
 * and never names one that a request can reach.
 */
export function findShadowed(routes: readonly Route[]): { route: Route; by: Route }[] {
  // A route is filed under its path and under the rarest marks that a route must have to be covered by it.
  const filed = new Map<string, Route[]>()
  const outlines = new Map<string, Outline>()
  const marks = routes.map((route) => new Set(route.checks.flatMap(marksOf)))
  const counts = new Map<string, number>()
  for (const own of marks) for (const mark of own) counts.set(mark, (counts.get(mark) ?? 0) + 1)
  const costOf = (needed: readonly string[]): number => needed.reduce((sum, mark) => sum + (counts.get(mark) ?? 0), 0)

  return routes.flatMap((route, index) => {
    const covers = (earlier: Route): boolean => earlier.checks.every((check) => isImplied(check, route.checks))
    for (const outline of outlines.values()) {
      const place = placeIn(outline, route.target.path)
      for (const mark of place === undefined ? [] : ['', ...marks[index]!]) {
        const by = filed.get(place + mark)?.find(covers)
        if (by) return [{ route, by }]
      }
    }
    if (route.mayDecline || route.checks.some((check) => !check.accepts && check.signature === undefined)) return []
    const [rarest = ['']] = route.checks.map(demandsOf).sort((a, b) => costOf(a) - costOf(b))
    for (const segments of [route.target.path.segments, ...(route.target.path.shorter ?? [])]) {
      const outline = { isLiteral: segments.map((segment) => segment !== null), open: route.target.path.open }
      outlines.set(JSON.stringify(outline), outline)
      for (const mark of rarest)
        getOrCreate(filed, placeIn(outline, { segments, open: outline.open }) + mark, (): Route[] => []).push(route)
    }
    return []
  })
}

export function describeShadowed({ route, by }: { route: Route; by: Route }): { message: string; suggestion: string } {
  return {
    message: `${route.label} is never reached: it is shadowed by ${describeRoute(by)}`,
    suggestion: 'Put it in front of that one, or make that one more specific.',
  }
}

/** The place of the shapes of an outline that could cover `shape`. */
function placeIn({ isLiteral, open }: Outline, shape: PathShape): string | undefined {
  const { segments } = shape
  if (open ? segments.length < isLiteral.length : shape.open || segments.length !== isLiteral.length) return undefined
  if (isLiteral.some((wanted, index) => wanted && segments[index] === null)) return undefined
  return JSON.stringify([open, isLiteral.map((wanted, index) => (wanted ? segments[index] : null))])
}

function marksOf({ subject, signature, examples }: Check): string[] {
  return [
    ...(signature === undefined ? [] : [`signature ${signature}`]),
    ...(examples ? [`example ${subject}`, ...examples.map((example) => `example ${subject} ${example}`)] : []),
  ]
}

/** A check that implies this one has one of these marks. */
function demandsOf({ subject, signature, accepts, keys, examples }: Check): string[] {
  const same = signature === undefined ? [] : [`signature ${signature}`]
  if (!accepts) return same
  // One with a key accepts nothing but its own examples.
  return [
    ...same,
    ...(keys && examples ? examples.map((example) => `example ${subject} ${example}`) : [`example ${subject}`]),
  ]
}

function isImplied(check: Check, given: readonly Check[]): boolean {
  return given.some(
    (other) =>
      (check.signature !== undefined && other.signature === check.signature) ||
      (other.subject === check.subject && other.examples?.every((example) => check.accepts?.(example))),
  )
}
