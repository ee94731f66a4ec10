import { once } from '../../basics/once'
import type { Template } from '../../languages/handlebars/dialect'
import { onDemand } from '../../load/on-demand'
import type { FormatContext } from '../format'
import type { TemplateScope } from '../templating/helpers'

const templates = onDemand(() => import('./templates'))

export interface StubContext extends FormatContext {
  /** The folder `__files`. */
  bodies: string
  /** The transformers that have been warned of. */
  warnedOf: Set<string>
  templating(): ReturnType<typeof templates> & { compile(source: string): Template<TemplateScope> }
}

export function createStubContext(context: FormatContext, bodies: string): StubContext {
  return {
    ...context,
    bodies,
    warnedOf: new Set(),
    templating: once(() => ({ ...templates(), compile: templates().createCompiler(context) })),
  }
}
