import type { HeaderList } from '../../engine/reply'
import type { NodeRequest } from './node-messages'

/** The headers that allow whatever a page asks for. */
export function corsHeaders({ headers }: NodeRequest): HeaderList {
  if (!headers.origin) return []
  const asked = (name: string): HeaderList => {
    const value = headers[`access-control-request-${name}`]
    return value ? [[`access-control-allow-${name.replace(/s?$/, 's')}`, String(value)]] : []
  }
  return [
    ['access-control-allow-origin', headers.origin],
    ['access-control-allow-credentials', 'true'],
    ['vary', 'Origin'],
    ...asked('method'),
    ...asked('headers'),
  ]
}
