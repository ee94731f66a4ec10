import type { Rendering, Template } from '../../languages/handlebars/dialect'
import type { FormatContext } from '../format'
import { HELPERS, printValue, type TemplateScope } from '../templating/helpers'
import { TEMPLATE_NAMES } from './template-data'

type Read = (rendering: Rendering<TemplateScope>) => unknown

const TAG =
  /\{\{ *(?:(number|upper|lower|toJson) +)?([a-z]+(?:\.(?!(?:this|true|false|null|undefined)\b)[A-Za-z_][\w-]*)*) *\}\}(?!\})/

/**
 * A template of nothing but text and tags such as `{{params.id}}` or `{{number params.id}}`, which most are. It renders
 * as Handlebars would, and spares a test file the loading of that.
 */
export function plainTemplate(source: string, { extensions }: FormatContext): Template<TemplateScope> | undefined {
  const pieces = source.split(TAG)
  const texts = pieces.filter((_, index) => index % 3 === 0) as string[]
  if (
    extensions?.helpers ||
    texts.some((text, index) => /\{\{|\0/.test(text) || (index < texts.length - 1 && /[\\{]$/.test(text)))
  )
    return undefined
  const reads = texts.slice(1).map((_, index) => readerOf(pieces[index * 3 + 1], pieces[index * 3 + 2]!.split('.')))
  if (!reads.every((read) => read !== undefined)) return undefined

  const print = (value: unknown, { budget, escape }: Rendering<TemplateScope>): string =>
    budget.write(escape ? escape(printValue(value), value) : printValue(value))
  const text: Template<TemplateScope>['text'] = (rendering) =>
    reads.reduce((result, read, index) => result + print(read(rendering), rendering) + texts[index + 1], texts[0]!)
  if (reads.length !== 1 || texts.join('') !== '') return { text, value: text }
  return {
    text,
    value: (rendering) => {
      const value = reads[0]!(rendering)
      print(value, rendering)
      return value
    },
  }
}

function readerOf(helper: string | undefined, [first, ...rest]: string[]): Read | undefined {
  if (!TEMPLATE_NAMES.includes(first!)) return undefined
  const member = (parent: unknown, key: string): unknown =>
    parent === null || parent === undefined
      ? parent
      : Object.hasOwn(parent, key)
        ? (parent as Record<string, unknown>)[key]
        : undefined
  const read: Read = ({ data }) => rest.reduce(member, data[first!])
  if (helper === undefined) return read
  return (rendering) => {
    const { scope, budget, data } = rendering
    return HELPERS[helper]!({
      args: [read(rendering)],
      hash: {},
      scope,
      budget,
      context: data,
      root: data,
      otherwise: () => '',
    })
  }
}
