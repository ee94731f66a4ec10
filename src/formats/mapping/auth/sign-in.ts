import { parseJson } from '../../../basics/json'
import { andThen } from '../../../basics/maybe-async'
import type { Answer } from '../../../engine/route'
import type { Field } from '../../../load/field'
import type { MappingContext } from '../context'
import type { Effect } from '../effects'
import { compileJsonText } from '../json-template'
import type { Hit } from '../template-data'
import type { Authority } from './authority'
import { referToAuthority } from './lookup'

export function compileSignIn(field: Field, context: MappingContext): Effect {
  if (!field.isMap || field.keys().length === 0)
    field.fail(
      '"signIn" needs the values by which to find the user',
      "Write signIn: { email: '{{json.email}}', password: '{{json.password}}' }.",
    )
  const authorityIn = referToAuthority(field, context)
  const values = context.problems.each(field.entries(), (entry) => ({
    name: entry.name,
    ...compileJsonText(entry, context),
  }))
  return (hit, next) => {
    const { exchange } = hit
    const authority = authorityIn(exchange.session)
    const user = authority.userWith(
      exchange.session,
      values.map(({ name, render }) => [name, parseJson(render(hit), Infinity)]),
    )
    if (!user) return authority.refusals.invalidCredentials(hit)
    return authority
      .signIn(user, exchange)
      .then((token) => withCookie(next(hit.with({ user: user.shown, token })), token, authority, hit))
  }
}

export function compileSignOut(field: Field, context: MappingContext): Effect {
  const authorityIn = referToAuthority(field, context)
  return (hit, next) => {
    const { session } = hit.exchange
    const authority = authorityIn(session)
    const signIns = authority.signIns(session)
    const { claims, user } = authority.identify(hit.exchange) ?? {}
    if (claims) signIns.ended.add(claims.sid ?? claims.jti)
    if (user?.key === signIns.latestKey) signIns.latestKey = undefined
    return withCookie(next(hit), '', authority, hit)
  }
}

function withCookie(answer: Answer, token: string, authority: Authority, { exchange }: Hit): Answer {
  if (authority.cookie === undefined) return answer
  const cookie = authority.cookieFor(token, exchange.request.origin)
  return andThen(answer, (reply) =>
    !reply || reply.kind ? reply : { ...reply, headers: [...reply.headers, ['set-cookie', cookie]] },
  )
}
