import type { Location } from '../../basics/errors'
import type { Route } from '../../engine/route'
import type { Document } from '../../load/document'
import { handlerRoute } from './handler-route'
import { isOfMsw1, isSocketHandler, memberNamed } from './recognition'
import { OWN_RULES, type HandlerRules } from './rules'
import { socketRoute } from './socket-route'
import type { MswHandler, MswSocketHandler } from './types'

export function handlerRoutes(
  handler: MswHandler | MswSocketHandler,
  origin: () => Document,
  rules: HandlerRules = OWN_RULES,
): Route[] {
  if (isOfMsw1(handler))
    throw new TypeError(
      `The handler "${(handler as MswHandler).info.header}" is from MSW 1 or older, and mockweave runs those of MSW 2 and 3. Upgrade msw, and replace rest with http: https://mswjs.io/docs/migrations/1.x-to-2.x`,
    )
  const location = (): Location => ({ file: origin().name, ...origin().locate([], 'key') })
  // A `ws` handler comes with one for the upgrade request, and a GraphQL subscription with one for its socket.
  const siblings = (memberNamed(handler, 'kSiblingHandlers') ?? []) as MswHandler[]
  return [handler, ...siblings].map((each) =>
    isSocketHandler(each) ? socketRoute(each, location, rules) : handlerRoute(each, location, rules),
  )
}
