import { formatLine, messageOf } from '../../basics/errors'
import { isThenable } from '../../basics/non-data'
import { mapValues, jsonText } from '../../basics/json'
import type { Exchange } from '../../engine/exchange'
import type { HttpReply } from '../../engine/reply'
import type { SourceItem, Route } from '../../engine/route'
import type { Field } from '../../load/field'
import { parseProperties } from '../../load/properties'
import type { FormatContext } from '../format'
import { adviceIfDeclined } from '../matching/advice'
import { CONDITIONS } from './constructs/conditions'
import { GENERATORS } from './constructs/generators'
import { PROCESSORS } from './constructs/processors'
import { RULES_BEHAVIOURS } from './constructs/decision'
import { STEPS } from './constructs/steps'
import { BUILDERS } from './constructs/templates'
import type { Extensions } from './extensions'
import { contextOf, PipelineMessage, type Context, type Run } from './message'
import { fromJavaScript, Types } from './parameter-types'
import { requestContexts } from './request-contexts'
import { ConstructSettings, runInOrder, type CompiledStep, type Pipeline, type Tables } from './settings'

export interface CompiledSteps {
  run(exchange: Exchange, pathParams?: Record<string, string>): HttpReply | undefined | Promise<HttpReply | undefined>
  branches: readonly SourceItem[]
  advice: Route['advice']
}

/** A whole file is one route, which takes any request under the base URL. */
export function compile(root: Field, context: FormatContext): Route[] {
  const { run, branches, advice } = compileSteps(root, context)
  return [
    {
      ...context.base.everything(),
      label: 'pipeline',
      location: () => root.location(),
      respond: run,
      advice,
      meta: { branches },
      mayDecline: true,
    },
  ]
}

/** Compiles one step, or a list of them. */
export function compileSteps(field: Field, context: FormatContext): CompiledSteps {
  const { files, problems, base } = context
  const { folder } = field.document
  const properties = (name: string): Map<string, string> => {
    const path = files.find(name, [folder], 'file')
    return parseProperties(path ? files.text(path).text : '')
  }
  const types = new Types(properties('regurgitator.properties').get('string.type.separator') || ',')
  const globals = [...properties('global.properties'), ...Object.entries(mapValues(context.globals ?? {}, jsonText))]
  const pipeline: Pipeline = {
    context,
    types,
    tables: tablesWith(context.extensions),
    classpath: [folder, files.root],
    freemarker: properties('freemarker.properties'),
    ids: new Set(),
    branches: [],
    parts: new Map(),
    compileStep,
  }
  const steps = problems.each(field.oneOrMany(), (step) => compileStep(step, pipeline))
  const sources = { ...requestContexts(base), 'global-metadata': (): Context => contextOf(globals) }

  return {
    branches: pipeline.branches,
    advice: adviceIfDeclined('Give that path a step that responds'),
    run: (exchange, pathParams) => {
      const run: Run = { exchange, types }
      const message = new PipelineMessage(
        run,
        pathParams ? { ...sources, 'path-params': () => contextOf(Object.entries(pathParams)) } : sources,
      )
      const pending = runInOrder(steps, message)
      return pending ? pending.then(() => finish(run)) : finish(run)
    },
  }
}

function finish({ reply, newSessionId }: Run): HttpReply | undefined {
  if (newSessionId) reply?.headers.push(['set-cookie', `JSESSIONID=${newSessionId}; Path=/`])
  return reply
}

function tablesWith({ steps, builders, generators, processors, conditions, rulesBehaviours }: Extensions = {}): Tables {
  const converting = <Args extends unknown[]>(
    table: Readonly<Record<string, (settings: ConstructSettings) => (...args: Args) => unknown>> = {},
  ): typeof table =>
    mapValues(table, (create) => (settings: ConstructSettings) => {
      const construct = create(settings)
      return typeof construct === 'function'
        ? (...args: Args): unknown => fromJavaScript(construct(...args))
        : construct
    })
  return {
    steps: { ...STEPS, ...steps },
    builders: { ...BUILDERS, ...converting(builders) },
    generators: { ...GENERATORS, ...converting(generators) },
    processors: { ...PROCESSORS, ...converting(processors) },
    conditions: { ...CONDITIONS, ...conditions },
    rulesBehaviours: { ...RULES_BEHAVIOURS, ...rulesBehaviours },
  }
}

class StepError extends Error {}

function compileStep(field: Field, pipeline: Pipeline): CompiledStep {
  const settings = ConstructSettings.of(field, pipeline)
  const idField = settings.field.get('id')
  const id = idField?.text()
  if (id !== undefined && pipeline.ids.has(id))
    pipeline.context.problems.error(idField!.problem(`Another step already has the id "${id}"`))
  if (id !== undefined) pipeline.ids.add(id)

  const label = id === undefined ? settings.kind : `${settings.kind} "${id}"`
  // A faulty step keeps its place, so that the rules that name it are not reported as well.
  const step = pipeline.context.problems.attempt(() => settings.build('steps'))
  const fail = (cause: unknown): never => {
    if (cause instanceof StepError) throw cause
    throw new StepError(`${formatLine(field.location())}  ${label} failed: ${messageOf(cause)}`, { cause })
  }
  const run: CompiledStep['run'] = (message) => {
    const { exchange } = message.run
    if (exchange.tracesSteps) exchange.note(() => `${formatLine(field.location())}  ${label}`)
    try {
      const result = step?.(message)
      return isThenable(result) ? Promise.resolve(result).then(undefined, fail) : undefined
    } catch (error) {
      return fail(error)
    }
  }
  return { id, label, field, run, location: () => field.location() }
}
