import { stringifyJson } from '../../../../basics/json'
import type { Exchange } from '../../../../engine/exchange'
import type { HttpReply } from '../../../../engine/reply'
import type { Answer, Route } from '../../../../engine/route'
import { BaseUrl } from '../../../base-url'
import { jsonReply } from '../../../json-reply'
import { withMethods } from '../../../matching/subjects'
import type { MappingContext } from '../../context'
import { compilePath } from '../../request'
import type { Authority } from '../authority'
import { ALGORITHM } from '../signing-key'
import { authorize } from './authorize'
import { oauthReply } from './oauth'
import { token } from './token'

const KEYS_PATH = '/.well-known/jwks.json'

/** The endpoints of an OpenID provider, under `auth.issuer`. */
export function providerRoutes(authority: Authority, context: MappingContext): Route[] {
  const field = authority.field.require('issuer')
  if (!/^https?:\/\/[^*?#]+$/.test(field.text())) field.fail('"issuer" must be a URL such as https://id.example.test')
  const base = field.blame(() => BaseUrl.parse(field.text()))
  authority.field
    .get('clients')
    ?.entries()
    .forEach((client) => client.text())
  const route = (methods: string[], path: string, respond: (exchange: Exchange) => Answer): Route => ({
    label: `${methods.join('|')} ${base.origin}${base.prefix}${path}`,
    location: () => field.location(),
    ...withMethods(methods, compilePath(path, field, { ...context, base })),
    claimsAssets: true,
    meta: { isExempt: true },
    respond,
  })
  const discovery = jsonReply(200, stringifyJson(metadataOf(authority.issuer)))
  return [
    route(['GET'], '/.well-known/openid-configuration', () => discovery),
    route(['GET'], KEYS_PATH, async () => jsonReply(200, stringifyJson({ keys: [await authority.key.publicJwk()] }))),
    route(['GET', 'POST'], '/authorize', (exchange) => authorize(authority, exchange)),
    route(['POST'], '/token', (exchange) => token(authority, exchange)),
    route(['GET', 'POST'], '/userinfo', (exchange) => userInfo(authority, exchange)),
  ]
}

function metadataOf(issuer: string): object {
  const at = (path: string): string => issuer.replace(/\/$/, '') + path
  return {
    issuer,
    authorization_endpoint: at('/authorize'),
    token_endpoint: at('/token'),
    userinfo_endpoint: at('/userinfo'),
    jwks_uri: at(KEYS_PATH),
    scopes_supported: ['openid', 'profile', 'email', 'offline_access'],
    response_types_supported: ['code'],
    response_modes_supported: ['query', 'fragment'],
    grant_types_supported: ['authorization_code', 'refresh_token', 'client_credentials'],
    subject_types_supported: ['public'],
    id_token_signing_alg_values_supported: [ALGORITHM],
    token_endpoint_auth_methods_supported: ['client_secret_basic', 'client_secret_post', 'none'],
    code_challenge_methods_supported: ['S256', 'plain'],
  }
}

function userInfo(authority: Authority, exchange: Exchange): HttpReply {
  const user = authority.identify(exchange)?.user
  if (!user) return oauthReply(401, { error: 'invalid_token' }, [['www-authenticate', 'Bearer error="invalid_token"']])
  const { aud: _, ...claims } = authority.usualClaims(user, exchange)
  return oauthReply(200, { ...user.shown, ...claims, sub: user.key })
}
