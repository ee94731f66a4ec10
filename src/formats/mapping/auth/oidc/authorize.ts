import { jsonText } from '../../../../basics/json'
import type { Exchange } from '../../../../engine/exchange'
import type { HttpReply } from '../../../../engine/reply'
import type { Authority, User } from '../authority'
import { oauthError, type CodeDetails, type Grant } from './oauth'
import { bodyParameters } from './parameters'

const CODE_LIFETIME = 600
const HINTED_FIELDS = ['email', 'username', 'preferred_username', 'login']

/** There is no sign-in page: it redirects at once, with a code or with an error. */
export async function authorize(authority: Authority, exchange: Exchange): Promise<HttpReply> {
  const { request } = exchange
  const given = request.method === 'POST' ? bodyParameters(request) : request.query
  const [client, redirectUri] = [given.get('client_id'), given.get('redirect_uri') ?? '']
  const clients = authority.field.get('clients')
  if (!client || (clients && !clients.child(client)))
    return oauthError('invalid_request', 'client_id is missing or unknown')
  if (!URL.canParse(redirectUri) || /^(javascript|data):$/.test(new URL(redirectUri).protocol))
    return oauthError('invalid_request', 'redirect_uri must be the full URL of the application')

  const mode = given.get('response_mode') ?? 'query'
  const redirect = (values: Record<string, string>): HttpReply => {
    const url = new URL(redirectUri)
    const answer = new URLSearchParams({ ...values, ...(given.has('state') && { state: given.get('state')! }) })
    if (mode === 'fragment') url.hash = String(answer)
    else url.search = [url.search.slice(1), answer].filter(Boolean).join('&')
    return { status: 302, headers: [['location', url.href]] }
  }
  const refuse = (error: string, description: string): HttpReply => redirect({ error, error_description: description })
  const method = given.get('code_challenge_method') ?? 'plain'
  if (given.get('response_type') !== 'code') return refuse('unsupported_response_type', 'response_type must be code')
  if (!/^(query|fragment)$/.test(mode)) return refuse('invalid_request', 'response_mode must be query or fragment')
  if (!/^(S256|plain)$/.test(method)) return refuse('invalid_request', 'code_challenge_method must be S256 or plain')
  const user = chooseUser(authority, exchange, given.get('login_hint'))
  if (!user) return refuse('access_denied', 'There is no such user')

  const grant: Grant = {
    sub: user.key,
    client,
    scope: given.get('scope') ?? '',
    authTime: Math.floor(Date.now() / 1000),
    audience: given.get('audience') ?? given.get('resource'),
  }
  const details: CodeDetails = {
    redirectUri,
    nonce: given.get('nonce'),
    challenge: given.get('code_challenge'),
    method,
  }
  return redirect({ code: await authority.issue('code', { grant, details, sid: crypto.randomUUID() }, CODE_LIFETIME) })
}

/** The one that the hint names, or else the one who is signed in, or who signed in last, or the first. */
function chooseUser(authority: Authority, exchange: Exchange, hint: string | null): User | undefined {
  const { session } = exchange
  if (hint)
    return (
      authority.userByKey(session, hint) ??
      authority.findUser(session, (user) => HINTED_FIELDS.some((name) => user[name] && jsonText(user[name]) === hint))
    )
  const { latestKey } = authority.signIns(session)
  return (
    authority.identify(exchange)?.user ??
    (latestKey === undefined ? authority.findUser(session, () => true) : authority.userByKey(session, latestKey))
  )
}
