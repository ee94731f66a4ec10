import type { Reply } from '../../engine/reply'
import type { Field } from '../../load/field'
import type { MappingContext } from './context'
import type { Hit } from './template-data'

type Render = (hit: Hit) => Reply | Promise<Reply>

/** Takes what a response leaves out from the contract. */
export function withFill(render: Render, response: Field, kind: string | undefined, context: MappingContext): Render {
  if (kind !== undefined && kind !== 'json')
    response.require('fill').fail(`"fill" completes "json", and not "${kind}"`, undefined, 'key')
  const hasStatus = response.get('status') !== undefined
  return (hit) => {
    // JSON is rendered at once.
    const reply = render(hit) as Exclude<Reply, { kind: string }>
    const fillers = [context.ownFiller ?? [], context.fillers].flat()
    for (const fill of fillers) {
      const whole = fill(hit.exchange, reply, hasStatus)
      if (whole) return whole
    }
    throw new Error(
      fillers.length > 0
        ? '"fill" has nothing to go by, since the request is no operation of the contract'
        : '"fill" needs a contract: set the option contract, or the key "openapi" or "graphql" in the file',
    )
  }
}
