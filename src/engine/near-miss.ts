import { formatLine, messageOf } from '../basics/errors'
import { printable } from '../basics/text'
import type { Check, Findings, Mismatch } from './check'
import type { Exchange } from './exchange'
import type { Route } from './route'
import { maskSecrets } from './secrets/mask'

/** How a request fared against a list of checks. */
export interface Comparison extends Findings {
  distance: number
}

const DECLINED_DISTANCE = 1.5
const MOST_OF_ONE_CHECK = 20
const WIDEST_NAME = 60

export function compare(checks: readonly Check[], exchange: Exchange): Comparison {
  const passed: string[] = []
  const mismatches: Mismatch[] = []
  for (const check of checks) {
    try {
      if (check.test(exchange)) passed.push(check.name)
      else mismatches.push(...check.explain(exchange).slice(0, MOST_OF_ONE_CHECK))
    } catch (error) {
      // A report puts a user's predicate to requests that it was never meant for.
      mismatches.push({ name: check.name, detail: `threw: ${messageOf(error)}` })
    }
  }
  return weighed({ passed, mismatches })
}

function weighed({ passed, mismatches }: Findings): Comparison {
  // Further mismatches count less, so that a mock of the right path beats one of another however wrong the body is.
  const distances = mismatches.map(({ distance = 1 }) => distance).sort((a, b) => b - a)
  return { passed, mismatches, distance: distances.reduce((sum, distance, rank) => sum + distance / 2 ** rank, 0) }
}

export function byCloseness(a: Comparison, b: Comparison): number {
  return a.distance - b.distance || b.passed.length - a.passed.length
}

export function comparisonLines({ passed, mismatches }: Comparison): string[] {
  const width = Math.min(WIDEST_NAME, Math.max(0, ...mismatches.map(({ name }) => name.length)))
  return [
    ...(passed.length > 0 ? [`  ✓ ${[...new Set(passed)].join(', ')}`] : []),
    ...mismatches.map(({ name, detail }) =>
      printable(`  ✗ ${name.slice(0, 200).padEnd(width)}   ${detail}`).replaceAll('\n', '\\n'),
    ),
  ]
}

export function describeRoute(route: Route): string {
  return `${formatLine(route.location())}  ${route.label}`
}

/** Says which route came closest to a request that none answered, and what kept it from matching. */
export function nearMissReport(
  attempts: readonly { exchange: Exchange; routes: readonly Route[] }[],
  subject?: string,
): string {
  const ranked = attempts.flatMap(({ exchange, routes }) =>
    routes.map((route) => {
      const findings = route.explain?.(exchange)
      if (findings) return { route, exchange, comparison: weighed(findings) }
      const comparison = compare(route.checks, exchange)
      const trace = exchange.declined?.get(route)
      if (trace) comparison.distance = route.claimsAssets || trace.length > 0 ? DECLINED_DISTANCE : Number.MAX_VALUE
      return { route, exchange, comparison, trace }
    }),
  )
  const { method, url, href, isSocket } = attempts[0]!.exchange.request
  const heading = `No mock matched ${subject ?? `${method} ${href}`}\n`
  const closest = ranked.sort((a, b) => byCloseness(a.comparison, b.comparison))[0]
  const mask = (report: string): string => maskSecrets(report, [attempts[0]!.exchange])
  if (!closest) return mask(`${heading}\nNo mocks are loaded.`)

  const { route, comparison, trace, exchange } = closest
  const { mismatches } = comparison
  const lines = [heading, `Closest: ${describeRoute(route)}`, ...comparisonLines(comparison)]
  if (trace) lines.push(...trace.map((entry) => `  → ${entry()}`), '  ✗ it ran, but gave no response')
  const waitsForState =
    mismatches.length > 0 &&
    route.checks.some((check) => check.reads === 'state') &&
    route.checks.every((check) => check.reads === 'state' || check.test(exchange))
  const isAnotherPath = mismatches.some(({ distance = 1 }) => distance > 2)
  const wanted = isSocket ? `"socket: ${url.pathname}"` : `a mapping for "${method} ${url.pathname}"`
  const advice = [
    waitsForState && 'Send the request that sets this state first, or call mocks.setState(...).',
    isAnotherPath && `Add ${wanted}, or let it through with the option passthrough.`,
    trace ? route.advice?.([]) : mismatches.length > 0 && route.advice?.(mismatches),
  ]
  return mask([lines.join('\n'), ...advice].filter(Boolean).join('\n\n'))
}
