import {
  calculateJwkThumbprint,
  CompactSign,
  compactVerify,
  exportJWK,
  generateKeyPair,
  importJWK,
  type JWK,
} from 'jose'
import { isJsonObject, parseJson, stringifyJson, type JsonObject } from '../../../basics/json'
import { decodeText, toBytes } from '../../../basics/text'
import type { SharedText } from '../../format'

// The algorithm that every verifier of OpenID Connect must know.
export const ALGORITHM = 'RS256'
const MOST_REMEMBERED = 1000

interface KeyPair {
  privateKey: CryptoKey
  publicKey: CryptoKey
  publicJwk: JWK
}

let loading: Promise<KeyPair> | undefined
/** The claims of tokens whose signature has been checked, or `null` for a bad one. Routes can then read a token at once. */
const checked = new Map<string, JsonObject | null>()

/** Signs and checks tokens, with a key that is made on first use and is shared by all processes. */
export class SigningKey {
  constructor(private readonly sharedText: SharedText) {}

  async publicJwk(): Promise<JWK> {
    return (await this.#pair()).publicJwk
  }

  async sign(claims: JsonObject): Promise<string> {
    const { privateKey, publicJwk } = await this.#pair()
    // A copy, since jose refuses the bytes of another realm, such as those of Node's encoder in a DOM's sandbox.
    const token = await new CompactSign(Uint8Array.from(toBytes(stringifyJson(claims))))
      .setProtectedHeader({ alg: ALGORITHM, typ: 'JWT', kid: publicJwk.kid })
      .sign(privateKey)
    remember(token, claims)
    return token
  }

  /** It returns a promise only for a token that it has not seen. */
  check(token: string): Promise<void> | undefined {
    if (checked.has(token) || !/^[\w-]+\.[\w-]+\.[\w-]+$/.test(token)) return undefined
    return this.#pair().then(({ publicKey }) =>
      compactVerify(token, publicKey, { algorithms: [ALGORITHM] }).then(
        ({ payload }) => {
          const claims = parseJson(decodeText(payload))
          remember(token, isJsonObject(claims) ? claims : null)
        },
        () => remember(token, null),
      ),
    )
  }

  /** For a token that `check` has seen. */
  claimsOf(token: string): JsonObject | undefined {
    return checked.get(token) ?? undefined
  }

  #pair(): Promise<KeyPair> {
    return (loading ??= this.sharedText('signing-key.json', createJwk).then(importPair))
  }
}

function remember(token: string, claims: JsonObject | null): void {
  if (checked.size >= MOST_REMEMBERED) checked.delete(checked.keys().next().value!)
  checked.set(token, claims)
}

async function createJwk(): Promise<string> {
  const { privateKey } = await generateKeyPair(ALGORITHM, { extractable: true })
  return JSON.stringify(await exportJWK(privateKey))
}

async function importPair(text: string): Promise<KeyPair> {
  const jwk = JSON.parse(text) as JWK
  const { kty, n, e } = jwk
  const [privateKey, publicKey] = await Promise.all([jwk, { kty, n, e }].map((key) => importJWK(key, ALGORITHM)))
  const publicJwk = { kty, n, e, alg: ALGORITHM, use: 'sig', kid: await calculateJwkThumbprint({ kty, n, e }) }
  return { privateKey: privateKey as CryptoKey, publicKey: publicKey as CryptoKey, publicJwk }
}
