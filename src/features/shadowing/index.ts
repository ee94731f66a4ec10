import type { Route } from '../../engine/route'
import { describeShadowed, findShadowed } from '../../engine/shadowing'
import { isInlineOverride } from '../../formats/mapping/inline-override'
import type { FeatureFactory } from '../../instance/feature'

/** Warns of a mapping in code that an earlier one of the same `use` hides. `mockweave check` does that for files. */
export const shadowing: FeatureFactory = () => {
  let latest: { load: object; routes: Route[] } | undefined
  return {
    aroundMapping: (entry, context, next) => {
      const routes = next(context)
      if (!isInlineOverride(entry, context)) return routes
      if (latest?.load !== context.problems) latest = { load: context.problems, routes: [] }
      // Any others are copies under further base URLs.
      latest.routes.push(routes[0]!)
      return routes
    },
    attach: ({ emitter }) =>
      void emitter.on('override', () => {
        const routes = latest?.routes ?? []
        latest = undefined
        if (routes.length < 2) return
        for (const { message, suggestion } of findShadowed(routes).map(describeShadowed))
          console.warn(`mockweave: ${message}. ${suggestion}`)
      }),
  }
}
