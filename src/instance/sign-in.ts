import { stringifyJson } from '../basics/json'
import { RequestView } from '../engine/request-view'
import { authorityOf } from '../formats/mapping/auth/lookup'
import { plainData } from './arguments'
import type { MockInstance } from './mock-instance'

/** The cookie of a sign-in, for a host to put where its clients keep cookies. */
export interface SignInCookie {
  name: string
  value: string
  /** Of the API, where the file names it. */
  origin?: string
  /** Its `Set-Cookie` header. */
  headerFor(url: string): string
}

/** `mocks.signIn`. */
export async function signIn(instance: MockInstance, given: object): Promise<string> {
  const values = plainData(given, 'signIn', 'A user', 'Write signIn({ id: 2 }).')
  await instance.ready()
  const { session } = instance.scope
  const authority = authorityOf(session)
  if (!authority) throw new Error('signIn needs users. Name their collection in a mock file: auth: { users: members }.')
  const user = authority.userWith(session, Object.entries(values))
  if (!user) throw new Error(`No user has the values ${stringifyJson(values)}`)

  const { cookie: name, origin } = authority
  // The templates of `claims` may ask for a request, and find an empty one.
  const request = RequestView.of(
    { method: 'GET', url: origin ?? 'http://localhost', headers: new Headers() },
    undefined,
    instance.loader.limits,
  )
  const value = await authority.signIn(user, instance.newExchange(request, session))
  if (name !== undefined)
    await instance.setCookie?.({ name, value, origin, headerFor: (url) => authority.cookieFor(value, url) })
  return value
}
