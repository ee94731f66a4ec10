import { isJsonObject, parseJson, stringifyJson, type JsonObject } from '../../basics/json'
import { spelledAs, writtenNumber } from '../../basics/spelling'
import type { Rendering } from '../../languages/handlebars/dialect'
import { AS_TYPED, isTypedScalar } from '../../load/document'
import type { Field } from '../../load/field'
import type { FormatContext } from '../format'
import { RequestError } from '../store/request-error'
import { JsonText, type TemplateScope } from '../templating/helpers'
import type { MappingContext } from './context'
import type { Hit } from './template-data'

/** A value that may depend on the request. `fixed` is set when it does not. */
export interface Dynamic<T> {
  render(hit: Hit): T
  fixed?(): T
}

export function fixed<T>(value: () => T): Dynamic<T> {
  return { render: value, fixed: value }
}

export function holdsTemplate(value: unknown): boolean {
  if (typeof value === 'string') return value.includes('{{')
  return typeof value === 'object' && value !== null && Object.values(value).some(holdsTemplate)
}

/** The text of JSON in which each string is a template. All else stays as it was written. */
export function compileJsonText(field: Field, context: MappingContext, isLiteral?: boolean): Dynamic<string> {
  if (isLiteral || !holdsTemplate(field.raw)) {
    warnOfChangedNumbers(field, context)
    // An object from code could change later; a file's data cannot.
    let text = field.document.path === undefined ? field.jsonText() : undefined
    return fixed(() => (text ??= field.jsonText()))
  }
  if (field.isList || field.isMap) {
    const parts = context.problems.each(field.isList ? field.items() : field.entries(), (part) => ({
      label: field.isList ? '' : `${JSON.stringify(part.name)}:`,
      ...compileJsonText(part, context),
    }))
    const [open, close] = field.isList ? '[]' : '{}'
    return { render: (hit) => `${open}${parts.map(({ label, render }) => label + render(hit)).join(',')}${close}` }
  }
  const template = field.blame(() => context.compileTemplate(field.text()))
  const path = /^\{\{\s*(\w+(?:\.\[?[\w-]+\]?)+)\s*\}\}$/.exec(field.text())?.[1]!.match(/[\w-]+/g)
  return {
    render: ({ rendering }) => {
      const value = template.value(rendering)
      const written = typeof value === 'number' && path && writtenAt(rendering.data, path)
      return written || stringifyJson(value instanceof JsonText ? value.text : value)
    },
  }
}

/** A JSON template that gives an object. It is a map, or one template such as `{{json}}`. */
export function compileJsonObject(field: Field, context: MappingContext): (hit: Hit) => JsonObject {
  if (!field.isMap && (field.isList || !holdsTemplate(field.raw)))
    field.fail(`"${field.name}" must be a map of names to values`)
  const { render } = compileJsonText(field, context)
  return (hit) => {
    const text = render(hit)
    const value = parseJson(text, Infinity)
    if (isJsonObject(value)) return spelledAs(value, text)
    throw new RequestError(400, `The request gives no JSON object for ${field.name}`)
  }
}

function writtenAt(data: object, path: readonly string[]): string | undefined {
  const parent = path.slice(0, -1).reduce((value, key) => Object(Reflect.get(value, key)), data)
  return writtenNumber(parent, path.at(-1)!)
}

/** Text with a template in it, or without. */
export function compileText(
  source: string,
  field: Field,
  context: MappingContext,
  isLiteral?: boolean,
): Omit<Dynamic<string>, 'render'> & { render(hit: Hit, escape?: Rendering<TemplateScope>['escape']): string } {
  if (isLiteral || !source.includes('{{')) return fixed(() => source)
  const template = field.blame(() => context.compileTemplate(source))
  return { render: (hit, escape) => template.text({ ...hit.rendering, escape }) }
}

// Such as a postcode, a phone number or a commit's hash.
const HARDLY_A_NUMBER = /^(-?0\d|\+|0[xo]|\d{2,}e\d{2,}$|\d+e\d{3,}$)/i

export function warnOfChangedNumbers(field: Field, context: FormatContext): void {
  if (!context.lint || field.document.path?.endsWith('.json')) return
  const { raw } = field
  if (field.isList || field.isMap)
    for (const part of field.isList ? field.items() : field.entries()) warnOfChangedNumbers(part, context)
  else if (isTypedScalar(raw) && !raw.isBinary && HARDLY_A_NUMBER.test(raw[AS_TYPED]))
    context.problems.warn(() =>
      field.problem(
        `YAML reads ${raw[AS_TYPED]} as the number ${String(field.json())}`,
        'If it is text, put it in quotes.',
      ),
    )
}
