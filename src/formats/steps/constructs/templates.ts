import { once } from '../../../basics/once'
import { Budget } from '../../../languages/budget'
import { toPlainJson } from '../../../languages/java/json'
import type { JavaMap, JavaValue } from '../../../languages/java/value'
import type { Field } from '../../../load/field'
import { onDemand } from '../../../load/on-demand'
import { createTemplateCompiler } from '../../templating/compiler'
import { CaselessMap, HTTP_SESSION_ID, type Context, type PipelineMessage } from '../message'
import type { Constructs, ConstructSettings, Table } from '../settings'

const freemarker = onDemand(() => import('../../../languages/freemarker'))
const velocity = onDemand(() => import('../../../languages/velocity'))

type Render = (model: JavaMap, budget: Budget, message: PipelineMessage) => string

/** Each loads its language, and returns the compiler. */
const ENGINES: Record<string, (settings: ConstructSettings) => (source: string) => Render> = {
  freemarker: ({ pipeline }) => {
    const { compileFreemarker } = freemarker()
    return (source) => compileFreemarker(source, pipeline.freemarker)
  },
  velocity: () => velocity().compileVelocity,
  handlebars: (settings) => {
    const compile = createTemplateCompiler(settings.pipeline.context)
    return (source) => {
      const template = compile(source)
      return (model, budget, { run, random }) =>
        template.text({
          data: toPlainJson(model) as Record<string, unknown>,
          budget,
          scope: { request: run.exchange.request, random },
        })
    }
  },
}

/** As in Regurgitator, a faulty template fails when its step runs. `mockweave check` looks ahead. */
export function checkAhead<T>(compile: () => T, field: Field, { pipeline: { context } }: ConstructSettings): () => T {
  if (context.lint) context.problems.attempt(() => field.blame(compile))
  return compile
}

function templateOf(
  engine: string,
  settings: ConstructSettings,
): (model: () => JavaMap, message: PipelineMessage) => string {
  const compile = ENGINES[engine]!(settings)
  const readSource = settings.valueSource()
  const fixed = settings.fixedValue()
  const compileFixed = once(() => compile(fixed ?? ''))
  // Handlebars is ours, and its helpers may need other languages loaded: it is checked at load, as in a mapping.
  if (engine === 'handlebars') compileFixed()
  else checkAhead(compileFixed, settings.get('value') ?? settings.get('file') ?? settings.field, settings)
  return (model, message) => {
    const source = message.types.text(readSource(message))
    if (source.includes('http_session_id')) message.get(HTTP_SESSION_ID)
    return (source === fixed ? compileFixed() : compile(source))(
      model(),
      new Budget(message.run.exchange.request.limits),
      message,
    )
  }
}

const underscored = (name: string): string => name.replaceAll('-', '_')

function modelOf(context: Context): JavaMap {
  const model: JavaMap = context instanceof CaselessMap ? new CaselessMap() : new Map()
  for (const [name, { value }] of context) model.set(underscored(name), value)
  return model
}

function builder(engine: string): (settings: ConstructSettings) => Constructs['builders'] {
  return (settings) => {
    const render = templateOf(engine, settings)
    const allContexts = settings.flag('all-contexts')
    return (message) =>
      render(() => {
        const model = modelOf(message.context('parameters'))
        for (const [name, context] of allContexts ? message.contexts() : [])
          if (name !== 'parameters') model.set(underscored(name), modelOf(context))
        return model
      }, message)
  }
}

function processor(engine: string): (settings: ConstructSettings) => Constructs['processors'] {
  return (settings) => {
    const render = templateOf(engine, settings)
    return (value, message) => render(() => new Map([['value', (value ?? null) as JavaValue]]), message)
  }
}

const engines = Object.keys(ENGINES)
export const BUILDERS: Table<'builders'> = Object.fromEntries(
  engines.map((engine) => [`${engine}-builder`, builder(engine)]),
)
export const TEMPLATE_PROCESSORS: Table<'processors'> = Object.fromEntries(
  engines.map((engine) => [`${engine}-processor`, processor(engine)]),
)
