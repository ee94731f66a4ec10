import { mapValues, parseJson } from '../basics/json'
import type { Exchange } from '../engine/exchange'
import { findInText } from '../engine/secrets/find'
import { masked, maskerOf } from '../engine/secrets/mask'
import { kindOf } from '../engine/secrets/request-secrets'
import { replaceSpans } from '../engine/secrets/span'
import { toEntry } from './journal-query'
import type { JournalEntry } from './types'

/** A journal entry as it may be shown. */
export function toMaskedEntry(exchange: Exchange): JournalEntry {
  const { secrets } = exchange.services
  const mask = maskerOf([exchange], secrets)
  const entry = toEntry(exchange)
  const spans = findInText(entry.body, secrets, kindOf(exchange.request.contentType, entry.body))
  const body = mask(
    replaceSpans(entry.body, spans, ({ value, isNumber }) => (isNumber ? `"${masked(value)}"` : masked(value))),
  )
  return {
    ...entry,
    url: mask(entry.url),
    headers: mapValues(entry.headers, mask),
    body,
    json: entry.json === undefined ? undefined : parseJson(body),
  }
}
