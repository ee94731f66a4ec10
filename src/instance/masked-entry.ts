import { mapValues, parseJson } from '../basics/json'
import type { Exchange } from '../engine/exchange'
import { maskedText, maskerOf } from '../engine/secrets/mask'
import { toEntry } from './journal-entry'
import type { JournalEntry } from './types'

/** A journal entry as it may be shown. */
export function toMaskedEntry(exchange: Exchange): Omit<JournalEntry, 'query' | 'form' | 'bytes' | 'response'> {
  const { secrets } = exchange.services
  const mask = maskerOf([exchange], secrets)
  const entry = toEntry(exchange)
  const body = mask(maskedText(entry.body, exchange.request.contentType, secrets))
  return {
    ...entry,
    url: mask(entry.url),
    headers: mapValues(entry.headers, mask),
    body,
    json: entry.json === undefined ? undefined : parseJson(body),
  }
}
