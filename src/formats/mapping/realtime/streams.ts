import { PLAIN_TEXT } from '../../../basics/media-type'
import { decodeText } from '../../../basics/text'
import type { Data, Push } from '../../../engine/channel'
import { ENDINGS, timedStream, type Ending } from '../../../engine/timed-stream'
import type { Field } from '../../../load/field'
import { BINARY } from '../../../load/file-type'
import type { Body } from '../compiled-body'
import type { MappingContext } from '../context'
import { durationOf } from '../delay'
import { compileJsonText, compileText } from '../json-template'
import { EVENT_KEYS } from '../keys'
import { compileMessage, delayOf } from './message'

type EventFields = Partial<Record<'comment' | 'retry' | 'id' | 'event' | 'data', string>>

const endingOf = (list: Field): Ending => list.parent!.get('end')?.choice(ENDINGS) ?? 'close'
const isTimed = (list: Field): boolean => endingOf(list) !== 'close' || list.items().some((item) => item.get('delay'))
const asLine = ({ data, isJson }: Push): Data => (isJson ? `${data}\n` : data)

export function compileChunks(field: Field, context: MappingContext, isLiteral: boolean): Body {
  const chunks = context.problems.each(field.items(), (chunk) => compileMessage(chunk, context, isLiteral))
  const end = endingOf(field)
  const areAll = (kind: string): boolean => chunks.every((chunk) => chunk.kind === kind)
  return {
    type: areAll('body') ? PLAIN_TEXT : areAll('json') ? 'application/x-ndjson' : BINARY,
    isTimed: true,
    render: (hit, type) =>
      timedStream(
        hit.exchange,
        chunks.map(({ kind, data, delay }) => ({
          delay: delay(hit),
          content: asLine({ data: data.render(hit), isJson: kind === 'json' }),
        })),
        end,
        type?.startsWith('text/event-stream') ? asEvent : asLine,
      ),
  }
}

export function compileEvents(field: Field, context: MappingContext, isLiteral: boolean): Body {
  const events = context.problems.each(field.items(), (event) => {
    context.problems.checkKeys(event, EVENT_KEYS)
    const data = event.child('data')
    const labels = ['comment', 'id', 'event'].flatMap((key) => event.get(key) ?? [])
    const retry = event.get('retry')
    return {
      data: data && compileJsonText(data, context, isLiteral),
      labels: labels.map((label) => ({ key: label.name, ...compileText(label.text(), label, context, isLiteral) })),
      retry: retry && String(durationOf(retry)),
      delay: delayOf(event, context),
    }
  })
  const end = endingOf(field)
  return {
    type: 'text/event-stream',
    isTimed: isTimed(field),
    render: (hit) => {
      const chunks = events.map(({ data, labels, retry, delay }) => {
        const named = Object.fromEntries(labels.map(({ key, render }) => [key, render(hit)]))
        return { content: eventText({ ...named, retry, data: data && dataText(data.render(hit)) }), delay: delay(hit) }
      })
      return timedStream(hit.exchange, chunks, end, asEvent)
    },
  }
}

/** A string goes as its text, and anything else as JSON. */
const dataText = (json: string): string => (json.startsWith('"') ? (JSON.parse(json) as string) : json)

function asEvent({ data, event, id }: Push): string {
  return eventText({ event, id, data: typeof data === 'string' ? data : decodeText(data) })
}

function eventText(fields: EventFields): string {
  const lines = (['comment', 'retry', 'id', 'event', 'data'] as const).flatMap((key) => {
    const parts = fields[key]?.split(/\r\n?|\n/) ?? []
    if (parts.length > 1 && (key === 'id' || key === 'event'))
      throw new Error(`The "${key}" of an event would hold a line break`)
    return parts.map((part) => `${key === 'comment' ? '' : key}: ${part}`)
  })
  return `${lines.join('\n')}\n\n`
}
