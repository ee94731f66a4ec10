import { andThen } from '../../basics/maybe-async'
import type { Aspect } from '../../engine/check'
import type { Reply } from '../../engine/reply'
import type { RequestView } from '../../engine/request-view'
import type { Answer, Route } from '../../engine/route'
import { operationsOf } from '../../formats/mapping/graphql-batch'
import type { Feature } from '../../instance/feature'
import type { Lookup } from '../../instance/lookup'
import { joinReplies } from './join-replies'

/** Answers a list of GraphQL operations one by one. */
export const graphqlBatch: Feature = {
  around: (lookup, next) => {
    const operations = operationsOf(lookup.request)
    return operations ? andThen(lookup.pending, () => answerBatch(lookup, operations, next)) : next()
  },
}

const reads = (route: Route, aspect: Aspect): boolean => route.checks.some((check) => check.reads === aspect)
const isGraphql = (route: Route): boolean => reads(route, 'operation')

function answerBatch(lookup: Lookup, operations: readonly RequestView[], next: () => Answer): Answer {
  const parts = operations.map((request) => lookup.part(request))
  const graphqlPlace = parts.reduce((least, part) => Math.min(least, placeOfGraphqlRoute(part)), Infinity)
  const forWhole = [...lookup.matches()].filter(({ route }) => !isGraphql(route))
  // A list may look like a batch and be none. Where only GraphQL mocks are left, its parts give the better report.
  if (graphqlPlace === Infinity && (forWhole.some(({ route }) => !route.mayDecline) || !lookup.hasRoute(isGraphql)))
    return next()

  // A route that tests the body was written for the whole list. A handler may have been, and keeps its turn.
  const first = forWhole
    .filter(({ route, place }) => reads(route, 'body') || (route.mayDecline && place < graphqlPlace))
    .map(({ route }) => route)
  const whole = first.length > 0 ? lookup.ask((route) => first.includes(route)) : undefined
  return andThen(whole, (reply) => reply ?? answerParts(lookup, parts))
}

function placeOfGraphqlRoute(part: Lookup): number {
  for (const { route, place } of part.matches()) if (isGraphql(route)) return place
  return Infinity
}

async function answerParts(lookup: Lookup, parts: readonly Lookup[]): Promise<Reply | undefined> {
  const replies = await Promise.all(parts.map((part) => part.ask()))
  const unmatched = parts[replies.indexOf(undefined)]
  if (!unmatched) return joinReplies(replies as Reply[], lookup.request.limits)
  lookup.ownReport = () => unmatched.explain()
  return undefined
}
