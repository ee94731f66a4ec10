import { andThen } from '../../basics/maybe-async'
import type { Random } from '../../engine/random'
import type { Route } from '../../engine/route'
import type { Field } from '../../load/field'
import type { Problems } from '../../load/problems'
import { parseDuration } from '../templating/duration'
import { RANGE_KEYS } from './keys'

export function compileDelay(field: Field, problems: Problems): (random: Random) => number {
  if (!field.isMap) {
    const milliseconds = durationOf(field)
    return () => milliseconds
  }
  problems.checkKeys(field, RANGE_KEYS)
  const [min, max] = [durationOf(field.require('min')), durationOf(field.require('max'))]
  if (min > max) field.fail('"min" is more than "max"')
  return (random) => random.int(min, max)
}

export function durationOf(field: Field): number {
  const milliseconds = field.blame(() => parseDuration(field.text()))
  return milliseconds >= 0 ? Math.round(milliseconds) : field.fail('A delay cannot be negative')
}

/** Gives a route's answers a delay, unless they have their own. */
function withDefaultDelay(route: Route, delay: (random: Random) => number): Route {
  return {
    ...route,
    respond: (exchange) =>
      andThen(route.respond(exchange), (reply) =>
        reply && reply.delay === undefined ? { ...reply, delay: delay(exchange.session.random) } : reply,
      ),
  }
}

/** The routes of a file or a resource, with its `delay`. */
export function underDelayOf(owner: Field, routes: Route[], problems: Problems): Route[] {
  const field = owner.get('delay')
  const delay = field && problems.attempt(() => compileDelay(field, problems))
  return delay ? routes.map((route) => withDefaultDelay(route, delay)) : routes
}
