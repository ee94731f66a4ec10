import type { Exchange } from '../../engine/exchange'
import { describeRoute } from '../../engine/near-miss'
import { maskSecrets } from '../../engine/secrets/mask'

function describeExchange({ request, route, status }: Exchange): string {
  const answer = route
    ? `${status ?? 'no response'}  ${describeRoute(route)}`
    : status
      ? `${status}  recorded`
      : 'no match'
  return `${request.method} ${request.href} → ${answer}`
}

export function logExchange(exchange: Exchange): void {
  console.log(`mockweave: ${maskSecrets(describeExchange(exchange), [exchange])}`)
}
