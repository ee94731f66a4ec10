import { formatLine } from '../../../basics/errors'
import { suggest } from '../../../basics/suggest'
import type { Field } from '../../../load/field'
import type { PipelineMessage } from '../message'
import {
  ConstructSettings,
  runInOrder,
  type CompiledStep,
  type Constructs,
  type Pipeline,
  type Table,
} from '../settings'

type Test = (message: PipelineMessage) => boolean

export const RULES_BEHAVIOURS: Table<'rulesBehaviours'> = {
  'first-match': () => (passed) => passed.slice(0, 1),
  'first-match-onwards': () => (passed, all) => all.slice(all.indexOf(passed[0]!)),
  'all-matches': () => (passed) => passed,
}

export function decision(settings: ConstructSettings): Constructs['steps'] {
  const { pipeline } = settings
  const { problems } = pipeline.context
  const children = settings.childSteps()
  const steps = new Map(children.map((step, index) => [step.id ?? `#${index + 1}`, step]))
  const ids = [...steps.keys()]
  const named = new Set<string>()
  const idIn = (field: Field): string => {
    const id = field.text()
    named.add(id)
    return steps.has(id) ? id : field.fail(`This decision has no step with the id "${id}"`, suggest(id, ids))
  }
  const rules = problems.each(settings.get('rules')?.items(), (field) => {
    const rule = new ConstructSettings('rule', field, pipeline)
    const tests = problems.each(rule.get('conditions')?.items(), (condition) => compileCondition(condition, pipeline))
    const id = idIn(rule.require('step'))
    rule.warnOfIgnoredKeys()
    return { id, passes: (message: PipelineMessage): boolean => tests.every((test) => test(message)) }
  })
  const defaultField = settings.get('default-step')
  const defaultId = defaultField && idIn(defaultField)
  const behaviourField = settings.get('behaviour')
  const behaviour = behaviourField
    ? ConstructSettings.of(behaviourField, pipeline)
    : new ConstructSettings('first-match', settings.field.withValue('first-match'), pipeline)
  const choose = behaviour.build('rulesBehaviours')
  const needsOnlyFirst = behaviour.kind.startsWith('first-match') && Object.hasOwn(RULES_BEHAVIOURS, behaviour.kind)

  pipeline.branches.push(...children)
  if (Object.hasOwn(RULES_BEHAVIOURS, behaviour.kind)) {
    const reached = new Set([...named].flatMap((id) => choose([id], ids)))
    for (const [id, { field, label }] of steps)
      if (!reached.has(id))
        problems.warn(() => field.problem(`No rule reaches ${label}`, 'Name its id in a rule, or in "default-step".'))
  }

  return (message) => {
    const passed: string[] = []
    for (const { id, passes } of rules) if (!(needsOnlyFirst && passed.length > 0) && passes(message)) passed.push(id)
    const byDefault = passed.length === 0
    if (byDefault && defaultId === undefined) throw new Error('No rule passed, and there is no default-step')
    const chosen = choose(byDefault ? [defaultId!] : passed, ids).map((id) => stepNamed(steps, id))
    const { exchange } = message.run
    for (const step of chosen) exchange.services.noteHit(step)
    exchange.note(() => {
      const taken = chosen.map((step) => `${step.label} (line ${step.location().line})`).join(', ')
      return `${formatLine(settings.field.location())}  decision took ${taken}${byDefault ? ', since no rule passed' : ''}`
    })
    return runInOrder(chosen, message)
  }
}

function stepNamed(steps: ReadonlyMap<string, CompiledStep>, id: string): CompiledStep {
  const step = steps.get(id)
  if (!step) throw new Error(`The rules behaviour chose "${id}", which is no step of this decision`)
  return step
}

function compileCondition(field: Field, pipeline: Pipeline): Test {
  const condition = new ConstructSettings('condition', field, pipeline)
  const source = condition.text('source')
  const expectation = condition.get('expectation')?.boolean() ?? true
  const test = behaviourOf(condition).build('conditions')
  condition.warnOfIgnoredKeys()
  return (message) => test(message.get(source), message, source) === expectation
}

/** `equals: x` is short for `behaviour: equals` with `value: x`. */
function behaviourOf(condition: ConstructSettings): ConstructSettings {
  const { field, pipeline } = condition
  const names = Object.keys(pipeline.tables.conditions)
  const [first, second] = [...names, 'behaviour'].flatMap((name) => condition.get(name) ?? [])
  const slips = field.keys().filter((key) => !/^(kind|id|source|expectation|value)$/.test(key))
  if (!first) return field.fail('The condition has no behaviour', suggest(slips[0] ?? '', names))
  if (second) second.fail(`"${first.name}" and "${second.name}" cannot both be given`, 'Write two conditions.', 'key')
  if (first.name === 'behaviour') return ConstructSettings.of(first, pipeline, (name) => condition.get(name))
  return new ConstructSettings(first.name, first, pipeline, (name) =>
    name === 'value' && !first.isMap ? first : condition.get(name),
  )
}
