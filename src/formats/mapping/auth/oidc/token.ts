import { base64url } from 'jose'
import type { Json, JsonObject } from '../../../../basics/json'
import { decodeText, fromBase64, percentDecode, toBytes } from '../../../../basics/text'
import type { Exchange } from '../../../../engine/exchange'
import type { HttpReply } from '../../../../engine/reply'
import type { RequestView } from '../../../../engine/request-view'
import { OF_CLIENT, type Authority } from '../authority'
import { oauthError, oauthReply, type CodeDetails, type Grant } from './oauth'
import { bodyParameters } from './parameters'

const REFRESH_LIFETIME = 30 * 86_400
/** The fields of a user that OpenID Connect knows as claims. */
const STANDARD_CLAIM =
  /^(name|(given|family|middle)_name|nickname|preferred_username|profile|picture|website|email(_verified)?|gender|birthdate|zoneinfo|locale|phone_number(_verified)?|address)$/

interface Client {
  id: string | null
  secret: string | null
}

export async function token(authority: Authority, exchange: Exchange): Promise<HttpReply> {
  const given = bodyParameters(exchange.request)
  const type = given.get('grant_type')
  const { id, secret } = basicCredentials(exchange.request) ?? {
    id: given.get('client_id'),
    secret: given.get('client_secret'),
  }
  const clients = authority.field.get('clients')
  if (!id || (clients && (!clients.child(id) || (clients.get(id)?.text() ?? null) !== secret)))
    return oauthError('invalid_client', 'The client is unknown, or its secret is wrong')

  if (type === 'client_credentials') {
    if (clients && !secret) return oauthError('unauthorized_client', 'A client without a secret cannot act for itself')
    const access = accessClaims(id, given.get('scope') ?? '', given.get('audience') ?? given.get('resource'))
    const claims = { ...authority.usualClaims(undefined, exchange), ...access, sub: id, gty: OF_CLIENT }
    return tokenReply(authority, access, { access_token: await authority.issue('access', claims) })
  }
  const isCode = type === 'authorization_code'
  if (!isCode && type !== 'refresh_token')
    return oauthError(
      'unsupported_grant_type',
      'grant_type must be authorization_code, refresh_token or client_credentials',
    )

  const presented = given.get(isCode ? 'code' : 'refresh_token') ?? ''
  await authority.key.check(presented)
  const claims = authority.validClaims(presented, isCode ? 'code' : 'refresh', exchange.session)
  const grant = claims?.grant as Grant | undefined
  if (!claims || grant?.client !== id)
    return oauthError(
      'invalid_grant',
      `The ${isCode ? 'code' : 'refresh token'} is unknown, has expired, is used up, or is another client's`,
    )
  if (!isCode) return tokensFor(authority, exchange, grant, claims.sid!, null)

  authority.signIns(exchange.session).ended.add(claims.jti)
  const details = claims.details as CodeDetails
  if (!isSameUrl(given.get('redirect_uri') ?? '', details.redirectUri))
    return oauthError('invalid_grant', 'redirect_uri differs from that of the authorization request')
  if ((await challengeOf(given.get('code_verifier'), details.method)) !== details.challenge)
    return oauthError('invalid_grant', 'code_verifier does not fit the code_challenge')
  return tokensFor(authority, exchange, grant, claims.sid!, details.nonce)
}

async function tokensFor(
  authority: Authority,
  exchange: Exchange,
  grant: Grant,
  sid: Json,
  nonce: string | null,
): Promise<HttpReply> {
  const { sub, client, scope, audience, authTime } = grant
  const user = authority.userByKey(exchange.session, sub)
  if (!user) return oauthError('invalid_grant', 'The user is no longer there')
  const usual = authority.usualClaims(user, exchange)
  const access = accessClaims(client, scope, audience)
  const profile = Object.fromEntries(Object.entries(user.shown).filter(([name]) => STANDARD_CLAIM.test(name)))
  const ofId = { ...profile, ...usual, sub, sid, aud: client, auth_time: authTime, ...(nonce !== null && { nonce }) }
  return tokenReply(authority, access, {
    access_token: await authority.issue('access', { ...usual, ...access, sub, sid }),
    refresh_token: await authority.issue('refresh', { grant, sid }, REFRESH_LIFETIME),
    ...(scope.split(' ').includes('openid') && { id_token: await authority.issue('id', ofId) }),
  })
}

function accessClaims(client: string, scope: string, audience: string | null): JsonObject {
  return { client_id: client, ...(scope !== '' && { scope }), ...(audience !== null && { aud: audience }) }
}

function tokenReply({ lifetime }: Authority, { scope }: JsonObject, tokens: JsonObject): HttpReply {
  return oauthReply(200, {
    ...tokens,
    token_type: 'Bearer',
    expires_in: lifetime,
    ...(scope !== undefined && { scope }),
  })
}

function basicCredentials({ headers }: RequestView): Client | undefined {
  const encoded = /^basic +([a-z\d+/]+=*)$/i.exec(headers.get('authorization') ?? '')?.[1]
  if (encoded === undefined) return undefined
  try {
    const [id = '', secret = ''] = decodeText(fromBase64(encoded))
      .split(/:(.*)/s)
      .map((part) => percentDecode(part.replaceAll('+', ' ')))
    return { id, secret: secret || null }
  } catch {
    return { id: null, secret: null }
  }
}

/** A client may take the URL from its address bar, where an empty path has become a slash. */
function isSameUrl(given: string, expected: string): boolean {
  return URL.canParse(given) && new URL(given).href === new URL(expected).href
}

/** RFC 7636. */
async function challengeOf(verifier: string | null, method: string): Promise<string | null> {
  if (verifier === null || method === 'plain') return verifier
  return base64url.encode(new Uint8Array(await crypto.subtle.digest('SHA-256', toBytes(verifier) as BufferSource)))
}
