import { describeRoute } from '../../engine/near-miss'
import { maskSecrets } from '../../engine/secrets/mask'
import { JournalQuery, requestList, requestsCounted } from '../../instance/journal-query'
import type { Expectation } from './expectation'
import type { Score } from './tally'

/** Says how a mapping's hits differ from what was expected of it. */
export function reportOf({ min, max, routes }: Expectation, { hits, requests, journal }: Score): string {
  const route = routes[0]!
  const bound = min === max ? '' : hits < min ? 'at least ' : 'at most '
  const heading = `Expected ${bound}${requestsCounted(hits < min ? min : max)} for ${route.label}, but received ${hits || 'none'}`
  const alternatives = routes.map(({ checks }) => checks.filter(({ reads }) => reads !== 'hits'))
  const query = new JournalQuery({ label: route.label, alternatives }, journal)
  const taken = hits < min ? query.matches().filter((exchange) => exchange.route && !requests.includes(exchange)) : []
  return [
    maskSecrets(`${heading}\n\nMock: ${describeRoute(route)}`, journal.entries.slice(-10)),
    requestList(requests),
    taken.length > 0 && `Other mocks answered these matching requests:\n${requestList(taken)}`,
    hits < min && query.closest(),
    hits > max && 'If that is right, give the mapping a higher "expect", or expect: { min: 1 }.',
  ]
    .filter(Boolean)
    .join('\n\n')
}
