import { stringifyJson, type JsonObject } from '../../../../basics/json'
import type { HeaderList, HttpReply } from '../../../../engine/reply'
import { jsonReply } from '../../../json-reply'

/** What a sign-in at the provider has granted. A code and a refresh token carry it, so that any process can honour them. */
export type Grant = {
  /** The user's key. */
  sub: string
  client: string
  scope: string
  authTime: number
  audience: string | null
}

/** What only the code holds, for the token request to be checked against. */
export type CodeDetails = { redirectUri: string; nonce: string | null; challenge: string | null; method: string }

export function oauthReply(status: number, body: JsonObject, headers: HeaderList = []): HttpReply {
  return jsonReply(status, stringifyJson(body), [['cache-control', 'no-store'], ...headers])
}

/** As RFC 6749 has it in section 5.2. */
export function oauthError(error: string, description: string): HttpReply {
  return oauthReply(error === 'invalid_client' ? 401 : 400, { error, error_description: description })
}
