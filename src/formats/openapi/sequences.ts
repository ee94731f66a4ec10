import { isRecord, jsonText, parseJson, stringifyJson } from '../../basics/json'
import { essenceOf } from '../../basics/media-type'

// Bodies that are a row of items, each of which `itemSchema` describes.

export const isEvents = (type: string): boolean => essenceOf(type) === 'text/event-stream'
const isSeparated = (type: string): boolean => essenceOf(type).endsWith('json-seq')

export function isSequence(type: string): boolean {
  return isEvents(type) || /(jsonl|ndjson|json-seq|jsonlines)$/.test(essenceOf(type))
}

export function writeSequence(type: string, items: readonly unknown[]): string {
  if (!isEvents(type)) return items.map((item) => `${isSeparated(type) ? '\x1e' : ''}${stringifyJson(item)}\n`).join('')
  const linesOf = (item: unknown): string[] =>
    Object.entries(isRecord(item) ? item : { data: item }).flatMap(([field, value]) =>
      jsonText(value)
        .split(/\r\n?|\n/)
        .map((line) => `${field}: ${line}\n`),
    )
  return items.map((item) => `${linesOf(item).join('')}\n`).join('')
}

/** A value of a `schema` for an event stream. That describes the stream's text, its events, or the data of one event. */
export function eventsOf(value: unknown): string {
  if (typeof value === 'string' && /^(data|event|id|retry)?:/m.test(value))
    return /\n\r?\n$/.test(value) ? value : `${value.trimEnd()}\n\n`
  const isEvent = (item: unknown): boolean =>
    isRecord(item) && 'data' in item && Object.keys(item).every((key) => /^(data|event|id|retry)$/.test(key))
  return writeSequence(
    'text/event-stream',
    [value].flat().map((item) => (isEvent(item) ? item : { data: item })),
  )
}

/** An item that is no JSON is `undefined`. */
export function readSequence(type: string, text: string): unknown[] {
  const pieces = text
    .split(isEvents(type) ? /\r?\n\r?\n/ : isSeparated(type) ? '\x1e' : '\n')
    .filter((piece) => piece.trim())
  if (!isEvents(type)) return pieces.map((piece) => parseJson(piece))
  return pieces.flatMap((piece) => {
    const event: Record<string, string | number> = {}
    for (const [, field, value] of piece.matchAll(/^(data|event|id|retry): ?(.*)$/gm))
      event[field!] =
        field === 'retry' ? Number(value) : field === 'data' && 'data' in event ? `${event.data}\n${value}` : value!
    return Object.keys(event).length > 0 ? [event] : []
  })
}
