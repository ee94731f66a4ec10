import type { Exchange } from '../../../engine/exchange'
import type { Answer, Route } from '../../../engine/route'
import type { Field } from '../../../load/field'
import { withMethods } from '../../matching/subjects'
import { refusalFor } from '../../store/request-error'
import type { MappingContext } from '../context'
import { compilePath } from '../request'
import { stateChecks } from '../state'
import { Hit } from '../template-data'

/** By method. One that is `undefined` has been left out. */
export type Actions = Record<string, ((hit: Hit) => Answer) | undefined>

/** The routes of one path of a `resource` or `resources` entry. */
export function routesOf(actions: Actions, path: string, entry: Field, context: MappingContext): Route[] {
  const { target, checks, params } = compilePath(path, entry.get('resource') ?? entry, context)
  const hitOf = (exchange: Exchange): Hit => new Hit(exchange, params, context.parsers)
  const when = stateChecks(entry, context, hitOf)
  const name = entry.get('name')?.text()
  return Object.entries(actions).flatMap(([method, action]) =>
    action
      ? {
          label: name ? `${name} (${method} ${path})` : `${method} ${path}`,
          location: () => entry.location(),
          ...withMethods([method], { target, checks: [...checks, ...when] }),
          claimsAssets: true,
          respond: (exchange: Exchange): Answer => {
            try {
              return action(hitOf(exchange))
            } catch (error) {
              return refusalFor(error)
            }
          },
        }
      : [],
  )
}
