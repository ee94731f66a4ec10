import type { Exchange } from '../../engine/exchange'
import { describeRoute } from '../../engine/near-miss'
import { maskSecrets } from '../../engine/secrets/mask'
import type { FeatureFactory } from '../../instance/feature'
import { isOn } from '../../instance/options'

/** Logs each request with the line that answered it. */
export const debugLog: FeatureFactory = ({ platform }) => {
  if (!isOn(platform.env('MOCKWEAVE_DEBUG'))) return undefined
  return {
    attach: ({ emitter }) => {
      emitter.on('request:match', log)
      emitter.on('request:unmatched', log)
    },
  }
}

function log(exchange: Exchange): void {
  const { request, route, status } = exchange
  const answer = route ? `${status ?? 'no response'}  ${describeRoute(route)}` : 'no match'
  console.log(`mockweave: ${maskSecrets(`${request.method} ${request.href} → ${answer}`, [exchange])}`)
}
