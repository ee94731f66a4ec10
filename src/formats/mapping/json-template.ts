import { cloneJson, type Json } from '../../basics/json'
import type { Rendering } from '../../languages/handlebars/dialect'
import type { Field } from '../../load/field'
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

/** JSON in which each string is a template. */
export function compileJsonTemplate(field: Field, context: MappingContext, isLiteral?: boolean): Dynamic<Json> {
  if (isLiteral || !holdsTemplate(field.raw)) {
    // An object from code could change later; a file's data cannot.
    const snapshot = field.document.path === undefined ? field.json() : undefined
    return fixed(() => snapshot ?? field.json())
  }
  if (field.isList || field.isMap) {
    const parts = context.problems.each(field.isList ? field.items() : field.entries(), (part) => ({
      name: part.name,
      ...compileJsonTemplate(part, context),
    }))
    if (field.isList) return { render: (hit) => parts.map(({ render }) => render(hit)) }
    return { render: (hit) => Object.fromEntries(parts.map(({ name, render }) => [name, render(hit)])) }
  }
  const template = field.blame(() => context.compileTemplate(field.text()))
  return {
    render: (hit) => {
      const value = template.value(hit.rendering) ?? null
      return value instanceof JsonText ? value.text : cloneJson(value as Json)
    },
  }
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
