import { jsonText, stringifyJson } from '../../basics/json'
import { isJsonType, isMarkupType, PLAIN_TEXT, typeOfRendered } from '../../basics/media-type'
import { escapeXml } from '../../basics/text'
import type { Field } from '../../load/field'
import { BINARY, typeOfFile } from '../../load/file-type'
import { JsonText } from '../templating/helpers'
import type { Body } from './compiled-body'
import { compileContent } from './content'
import type { MappingContext } from './context'
import { compileDelay } from './delay'
import { compileJsonTemplate, compileText, fixed } from './json-template'
import { EVENT_KEYS } from './keys'

type Compile = (field: Field, context: MappingContext, isLiteral: boolean) => Body

const BODIES = {
  json: (field, context, isLiteral) => {
    const { render, fixed: value } = compileJsonTemplate(field, context, isLiteral)
    return {
      type: 'application/json',
      render: (hit) => stringifyJson(render(hit)),
      fixed: value && (() => stringifyJson(value())),
    }
  },
  body: (field, context, isLiteral) => {
    if (field.isMap || field.isList)
      field.fail('"body" must be text', 'For JSON use "json". Put a template that starts with "{{" in quotes.')
    return templateBody(field.text(), PLAIN_TEXT, field, context, isLiteral)
  },
  file: (field, context, isLiteral) => {
    const { files } = context
    const path = files.referencedBy(field)
    if (/\.hbs$/i.test(path))
      return templateBody(files.text(path).text, typeOfFile(path.slice(0, -4)) ?? PLAIN_TEXT, field, context, isLiteral)
    const bytes = files.bytes(path)
    return { type: typeOfFile(path) ?? BINARY, ...fixed(() => bytes) }
  },
  content: compileContent,
  events: compileEvents,
} satisfies Record<string, Compile>

export function compileBody(
  kind: keyof typeof BODIES,
  field: Field,
  context: MappingContext,
  isLiteral: boolean,
): Body {
  return BODIES[kind](field, context, isLiteral)
}

function templateBody(source: string, type: string, field: Field, context: MappingContext, isLiteral: boolean): Body {
  const text = compileText(source, field, context, isLiteral)
  return {
    type: typeOfRendered(type, source),
    fixed: text.fixed,
    render: (hit, contentType) =>
      text.render(hit, isMarkupType(contentType) ? escapeXml : isJsonType(contentType) ? escapeJson : undefined),
  }
}

function escapeJson(text: string, value: unknown): string {
  return value instanceof JsonText ? text : JSON.stringify(text).slice(1, -1)
}

function compileEvents(field: Field, context: MappingContext, isLiteral: boolean): Body {
  const { problems } = context
  const events = problems.each(field.items(), (event) => {
    problems.checkKeys(event, EVENT_KEYS)
    const [data, delay] = [event.child('data'), event.get('delay')]
    const labels = ['id', 'event'].flatMap((key) => event.get(key) ?? [])
    return {
      data: data && compileJsonTemplate(data, context, isLiteral),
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
            ...(data ? jsonText(data.render(hit)).split(/\r\n?|\n/) : []).map((line) => `data: ${line}`),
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
