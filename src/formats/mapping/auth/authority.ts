import { jsonText, type Json, type JsonObject } from '../../../basics/json'
import type { Exchange } from '../../../engine/exchange'
import { isHeaderName } from '../../../engine/reply'
import { valuesNamed, type RequestView } from '../../../engine/request-view'
import type { Session } from '../../../engine/session'
import type { Field } from '../../../load/field'
import { referToCollection, type FindCollection } from '../../store/declaration'
import { withoutFields } from '../../store/hidden'
import { valuesAt } from '../../store/items'
import { parseDuration } from '../../templating/duration'
import type { MappingContext } from '../context'
import { compileJsonObject } from '../json-template'
import { AUTH_KEYS } from '../keys'
import { Hit } from '../template-data'
import { SigningKey } from './signing-key'
import { compileRefusals, type Refusals } from './refusals'

const DEFAULT_LIFETIME = 3600
/** The value of `gty` in the token of a client that acts for itself. */
export const OF_CLIENT = 'client-credentials'

export interface User {
  key: string
  /** With its hidden fields, which only matchers may see. */
  stored: JsonObject
  shown: JsonObject
}

/** Whose valid token a request has. That of a client has no user. */
export interface Identity {
  claims: JsonObject
  user?: User
}

/** What tells the kinds of token apart, so that none passes for another. */
export type TokenUse = 'access' | 'id' | 'refresh' | 'code'

interface SignIns {
  /** The ids of sign-ins that have ended, and of codes that have been used. */
  ended: Set<Json | undefined>
  latestKey?: string
}

/** What a file's `auth` sets up: it finds users, and issues and reads their tokens. */
export class Authority {
  readonly key: SigningKey
  readonly refusals: Refusals
  readonly issuer: string
  readonly cookie?: string
  /** The origin of the file's `baseUrl`, unless that is open. */
  readonly origin?: string
  /** Of an access token, in seconds. */
  readonly lifetime: number
  readonly #users?: FindCollection
  readonly #claims?: (hit: Hit) => JsonObject

  constructor(
    readonly field: Field,
    private readonly context: MappingContext,
  ) {
    context.problems.checkKeys(field, AUTH_KEYS)
    const [users, issuer, cookie, expiresIn, claims] = ['users', 'issuer', 'cookie', 'expiresIn', 'claims'].map((key) =>
      field.get(key),
    )
    if (!users && !issuer) field.fail('"auth" needs "users", or an "issuer"', 'Write auth: { users: members }.')
    if (cookie && !isHeaderName(cookie.text())) cookie.fail(`"${cookie.text()}" is not a valid name for a cookie`)
    this.key = new SigningKey(context.sharedText)
    this.refusals = compileRefusals(field, context)
    this.issuer = issuer?.text() ?? 'mockweave'
    this.cookie = cookie?.text()
    this.origin = context.base.origin?.includes('*') ? undefined : context.base.origin
    this.lifetime = expiresIn ? lifetimeOf(expiresIn) : DEFAULT_LIFETIME
    this.#users = users && referToCollection(users, context)
    this.#claims = claims && compileJsonObject(claims, context)
  }

  /** Checks the request's token, and lets templates see its user. It runs before any route. */
  recognise(exchange: Exchange): Promise<void> | undefined {
    const show = (): void => void (exchange.locals = { ...exchange.locals, user: this.identify(exchange)?.user?.shown })
    const token = this.#tokenOf(exchange.request)
    const checking = token === undefined ? undefined : this.key.check(token)
    return checking ? checking.then(show) : void show()
  }

  identify({ request, session }: Exchange): Identity | undefined {
    const claims = this.validClaims(this.#tokenOf(request), 'access', session)
    if (!claims) return undefined
    if (claims.gty === OF_CLIENT) return { claims }
    const user = this.userByKey(session, jsonText(claims.sub))
    return user && { claims, user }
  }

  /** For a token that the key has checked. */
  validClaims(token: string | undefined, use: TokenUse, session: Session): JsonObject | undefined {
    const claims = token === undefined ? undefined : this.key.claimsOf(token)
    const { ended } = this.signIns(session)
    const isValid =
      claims?.token_use === use &&
      claims.iss === this.issuer &&
      Number(claims.exp) * 1000 > Date.now() &&
      !ended.has(claims.sid) &&
      !ended.has(claims.jti)
    return isValid ? claims : undefined
  }

  signIns(session: Session): SignIns {
    return session.slot(Authority, (): SignIns => ({ ended: new Set() }))
  }

  userByKey(session: Session, key: string): User | undefined {
    return this.#asUser(session, this.#users?.(session).open(session).find(key))
  }

  findUser(session: Session, test: (user: JsonObject) => boolean): User | undefined {
    return this.#asUser(session, this.#users?.(session).open(session).items.find(test))
  }

  /** The first user with all these values. A value that is missing or empty matches nobody. */
  userWith(session: Session, values: readonly (readonly [name: string, value: Json | undefined])[]): User | undefined {
    if (values.length === 0 || values.some(([, value]) => (value ?? '') === '')) return undefined
    const has = (user: JsonObject, name: string, wanted: Json | undefined): boolean =>
      valuesAt(user, name).some((value) => value !== null && jsonText(value) === jsonText(wanted))
    return this.findUser(session, (user) => values.every(([name, value]) => has(user, name, value)))
  }

  /** Begins a sign-in, and gives its token. */
  signIn(user: User, exchange: Exchange): Promise<string> {
    this.signIns(exchange.session).latestKey = user.key
    return this.issue('access', { ...this.usualClaims(user, exchange), sub: user.key, sid: crypto.randomUUID() })
  }

  issue(use: TokenUse, claims: JsonObject, lifetime: number = this.lifetime): Promise<string> {
    const iat = Math.floor(Date.now() / 1000)
    return this.key.sign({
      ...claims,
      iss: this.issuer,
      iat,
      exp: iat + lifetime,
      jti: crypto.randomUUID(),
      token_use: use,
    })
  }

  /** Those of the keys `audience` and `claims`. A claim whose template finds no value is left out. */
  usualClaims(user: User | undefined, exchange: Exchange): JsonObject {
    const hit = new Hit(exchange, () => ({}), this.context.parsers).with({ user: user?.shown })
    const claims = { aud: this.field.get('audience')?.json() ?? null, ...this.#claims?.(hit) }
    return Object.fromEntries(Object.entries(claims).filter(([, value]) => value !== null))
  }

  /** The value of `Set-Cookie` for a token. The empty token removes the cookie. */
  cookieFor(token: string, url: string): string {
    // A page of another site sends only such a cookie, and a browser takes that only over HTTPS.
    const reach = url.startsWith('https:') ? 'SameSite=None; Secure' : 'SameSite=Lax'
    return `${this.cookie}=${token}; Path=/; ${reach}${token === '' ? '; Max-Age=0' : ''}`
  }

  #tokenOf({ headers, cookies }: RequestView): string | undefined {
    const bearer = /^bearer +(\S+)$/i.exec(headers.get('authorization') ?? '')?.[1]
    return bearer ?? (this.cookie === undefined ? undefined : valuesNamed(cookies, this.cookie)[0])
  }

  #asUser(session: Session, stored: JsonObject | undefined): User | undefined {
    if (!stored) return undefined
    const source = this.#users!(session)
    return { key: source.open(session).keyOf(stored), stored, shown: withoutFields(stored, source.hidden) }
  }
}

function lifetimeOf(field: Field): number {
  // Elsewhere a bare number is milliseconds, but in OAuth it is seconds.
  if (!/[a-z]\s*$/.test(field.text()))
    field.fail('"expiresIn" needs a unit', 'Write a duration such as 30s, 15m or 1h.')
  return Math.ceil(field.blame(() => parseDuration(field.text())) / 1000)
}
