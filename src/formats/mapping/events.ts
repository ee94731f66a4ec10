import type { Field } from '../../load/field'
import type { Body } from './compiled-body'
import type { MappingContext } from './context'
import { compileDelay } from './delay'
import { compileJsonText, compileText } from './json-template'
import { EVENT_KEYS } from './keys'

/** A string goes as its text, and anything else as JSON. */
const dataText = (json: string): string => (json.startsWith('"') ? (JSON.parse(json) as string) : json)

export function compileEvents(field: Field, context: MappingContext, isLiteral: boolean): Body {
  const { problems } = context
  const events = problems.each(field.items(), (event) => {
    problems.checkKeys(event, EVENT_KEYS)
    const [data, delay] = [event.child('data'), event.get('delay')]
    const labels = ['id', 'event'].flatMap((key) => event.get(key) ?? [])
    return {
      data: data && compileJsonText(data, context, isLiteral),
      labels: labels.map((label) => ({ key: label.name, ...compileText(label.text(), label, context, isLiteral) })),
      delay: delay && compileDelay(delay, problems),
    }
  })
  return {
    type: 'text/event-stream',
    render: (hit) =>
      hit.exchange.stream(
        events.map(({ data, labels, delay }) => {
          const lines = [
            ...labels.map(({ key, render }) => `${key}: ${singleLine(render(hit), key)}`),
            ...(data ? dataText(data.render(hit)).split(/\r\n?|\n/) : []).map((line) => `data: ${line}`),
          ]
          return { delay: delay?.(hit.exchange.session.random) ?? 0, content: `${lines.join('\n')}\n\n` }
        }),
      ),
  }
}

function singleLine(text: string, key: string): string {
  if (/[\r\n]/.test(text)) throw new Error(`The "${key}" of an event would hold a line break`)
  return text
}
