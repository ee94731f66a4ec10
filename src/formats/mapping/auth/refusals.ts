import { stringifyJson } from '../../../basics/json'
import { andThen } from '../../../basics/maybe-async'
import { headerOf, type Reply } from '../../../engine/reply'
import type { Field } from '../../../load/field'
import { jsonReply } from '../../json-reply'
import type { MappingContext } from '../context'
import { compileResponse } from '../response'
import type { Hit } from '../template-data'

type Refuse = (hit: Hit) => Reply | Promise<Reply>

export type Refusals = Record<'unauthorized' | 'forbidden' | 'invalidCredentials', Refuse>

export function compileRefusals(auth: Field, context: MappingContext): Refusals {
  const unauthorized = auth.get('unauthorized')
  return {
    unauthorized: compileRefusal(unauthorized, 401, 'Unauthorized', context),
    forbidden: compileRefusal(auth.get('forbidden'), 403, 'Forbidden', context),
    invalidCredentials: compileRefusal(
      auth.get('invalidCredentials') ?? unauthorized,
      401,
      'Invalid credentials',
      context,
    ),
  }
}

function compileRefusal(field: Field | undefined, status: number, error: string, context: MappingContext): Refuse {
  const { render } = field
    ? compileResponse(field, context)
    : { render: (): Reply => jsonReply(status, stringifyJson({ error })) }
  return (hit) =>
    andThen(render(hit), (reply) => {
      if (reply.kind) return reply
      const given = reply.status !== 200 || field?.get('status') ? reply : { ...reply, status }
      // RFC 9110 demands it of a 401.
      const lacksChallenge = given.status === 401 && headerOf(given.headers, 'www-authenticate') === undefined
      return lacksChallenge ? { ...given, headers: [...given.headers, ['www-authenticate', 'Bearer']] } : given
    })
}
