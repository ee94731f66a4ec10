import { createHash } from 'node:crypto'
import { isJsonObject, mapValues, parseJson, stringifyJson, type Json, type JsonObject } from '../../basics/json'
import { STAND_IN } from '../../engine/secrets/find'
import { REDACTED } from '../../formats/mapping/exact'
import { realNow } from './file-lock'

const JWT = /^(eyJ[\w-]+)\.(eyJ[\w-]+)\.[\w-]*$/
const IMPERSONAL_CLAIM =
  /^(iss|aud|azp|exp|nbf|iat|auth_time|typ|type|token_use|token_type|scope|scopes|scp|roles?|permissions|amr|acr|ver|realm_access)$/
const A_NUMBER = /^-?\d+(\.\d+)?([eE][+-]?\d{1,3})?$/
const YEAR = 365 * 24 * 3600
const FAR_OFF = Date.UTC(2100, 0) / 1000

/** It comes from where the secret was seen and not from the secret, which a hash would let anyone guess at. */
export function serialFor(place: string): string {
  const number = createHash('sha256').update(place).digest().readUInt32BE()
  return String(100_000 + (number % 900_000))
}

/** One that no other text in a body is likely to hold. Digits stay digits. */
export function plainStandIn(secret: string, serial: string): string {
  return /^\d+$/.test(secret) ? serial.repeat(2) : `${REDACTED}-${serial}`
}

/** One that a client can handle as it would the secret. */
export function shapedStandIn(secret: string, serial: string): string {
  if (A_NUMBER.test(secret)) return serial.repeat(3).slice(0, Math.min(secret.length, 15))
  const [header, claims] = partsOfJwt(secret)
  if (!header || !claims) return plainStandIn(secret, serial)
  const text = `${REDACTED}-${serial}`
  const blank = (value: Json): Json => {
    if (typeof value === 'string') return value.includes('@') ? `${text}@example.test` : text
    if (typeof value === 'number' || typeof value === 'bigint') return Number(serial)
    return Array.isArray(value) ? value.map(blank) : isJsonObject(value) ? mapValues(value, blank) : value
  }
  const kept = mapValues(claims, (value, name) => (IMPERSONAL_CLAIM.test(name) ? value : blank(value)))
  // Or at replay the client would find it expired, and ask for another.
  const lifeLeft = Number(kept.exp) - realNow() / 1000
  if (lifeLeft > 0 && lifeLeft < YEAR) kept.exp = FAR_OFF
  if (!stringifyJson(kept).includes(text)) kept.jti = text
  const encode = (part: Json): string => Buffer.from(stringifyJson(part)).toString('base64url')
  return `${encode(header)}.${encode(kept)}.`
}

export function isStandIn(value: string): boolean {
  return STAND_IN.test(value) || STAND_IN.test(stringifyJson(partsOfJwt(value)))
}

function partsOfJwt(text: string): (JsonObject | undefined)[] {
  return (JWT.exec(text) ?? []).slice(1).map((part) => {
    const json = parseJson(Buffer.from(part, 'base64url').toString())
    return isJsonObject(json) ? json : undefined
  })
}
