import { messageOf } from '../../basics/errors'
import { LimitError } from '../../basics/limits'
import type { Environment, Frame } from './environment'
import { compress, ESCAPERS } from './escapes'
import { evaluate, located, required } from './evaluate'
import { numberText, toMarkup, toText } from './formatting'
import { arithmetic, compare } from './operators'
import type { Settings } from './settings'
import type { Definition, Element, Scope, Template } from './syntax'
import {
  asBoolean,
  asDecimal,
  asHash,
  asNumber,
  Callable,
  hashFace,
  itemOf,
  Markup,
  mismatch,
  sequenceFace,
  sizeOf,
  type Hash,
  type Value,
} from './values'

type Of<Kind> = Element & { kind: Kind }
/** A directive that is unwinding the blocks around it. */
type Jump = 'break' | 'continue' | 'return' | undefined

export function runTemplate(template: Template, environment: Environment): void {
  for (const definition of template.definitions) define(definition, template, environment)
  run(template.body, environment)
}

function define(definition: Definition, template: Template, { namespace }: Environment): void {
  namespace.set(definition.name, new Callable(definition.isFunction ? 'function' : 'macro', { definition, template }))
}

function run(body: readonly Element[], environment: Environment): Jump {
  for (const element of body) {
    try {
      const jump = execute(element, environment)
      if (jump) return jump
    } catch (error) {
      throw located(error, element.at, environment)
    }
  }
  return undefined
}

/** Runs a body with its output caught, and hands that to `use`. */
function captured(body: readonly Element[], environment: Environment, use: (text: string) => void): Jump {
  let jump: Jump
  use(environment.capture(() => (jump = run(body, environment))))
  return jump
}

function execute(element: Element, environment: Environment): Jump | void {
  const need = (expression: Parameters<typeof required>[0]): Value => required(expression, environment)
  const { frame } = environment
  switch (element.kind) {
    case 'text':
      return environment.write(element.text)
    case 'print':
      return environment.write(print(element, environment))
    case 'block':
      return run(element.body, environment)
    case 'if':
      return run(element.branches.find(({ test }) => !test || asBoolean(need(test)))?.body ?? [], environment)
    case 'switch':
      return runSwitch(element, environment)
    case 'list':
      return runList(element, environment)
    case 'items':
      return iterate(frame.listed ?? null, element, environment)
    case 'sep':
      return frame.blocks.findLast(({ loop }) => loop)?.loop?.hasNext ? run(element.body, environment) : undefined
    case 'break':
    case 'continue':
      return element.kind
    case 'assign':
      return assign(element, environment)
    case 'capture':
      return captured(element.body, environment, (text) =>
        scopeOf(element.scope, environment).set(
          element.name,
          ESCAPERS[element.format] ? new Markup(text, element.format) : text,
        ),
      )
    case 'define':
      return define(element.definition, frame.template, environment)
    case 'invoke':
      return invoke(element, environment)
    case 'nested':
      return runNested(
        element.args.map((arg) => evaluate(arg, environment)),
        environment,
      )
    case 'return':
      frame.result = element.value && evaluate(element.value, environment)
      return 'return'
    case 'stop':
      throw new Error(`Stopped${element.value ? `: ${toText(need(element.value), environment.settings)}` : ''}`)
    case 'attempt':
      return attempt(element, environment)
    case 'compress':
      return captured(element.body, environment, (text) => (environment.output += compress(text, false)))
    case 'setting':
      environment.settings[element.name as keyof Settings] = toText(need(element.value), environment.settings)
      if (!/,|^c$/.test(environment.settings.boolean_format))
        throw new Error('boolean_format must be "c" or two words with a comma between them')
  }
}

function print({ value: expression, escaping, numberPattern }: Of<'print'>, environment: Environment): string {
  let value = escaping.rules.length > 0 ? evaluate(expression, environment) : required(expression, environment)
  if (numberPattern) return numberText(asNumber(value), numberPattern, environment.settings)
  for (const rule of escaping.rules)
    value = environment.within({ variables: new Map([[rule.name, value]]) }, () =>
      required(rule.expression, environment),
    )
  if (ESCAPERS[escaping.format]) return toMarkup(value, escaping.format, escaping.auto, environment.settings).text
  return value instanceof Markup ? value.text : toText(value, environment.settings)
}

function runSwitch({ value, branches }: Of<'switch'>, environment: Environment): Jump {
  const matched = branches.findIndex(
    ({ test }) => test && compare('==', required(value, environment), required(test, environment)),
  )
  const taken = matched === -1 ? branches.filter(({ test }) => !test) : branches.slice(matched)
  const jump = run(
    taken.flatMap(({ body }) => body),
    environment,
  )
  return jump === 'break' ? undefined : jump
}

function runList(list: Of<'list'>, environment: Environment): Jump {
  const { frame } = environment
  const source = required(list.source, environment)
  const sequence = sequenceFace(source)
  const size = sequence
    ? sizeOf(sequence)
    : (hashFace(source)?.size ?? mismatch('a sequence or a hash to list', source))
  if (size === 0) return run(list.otherwise, environment)
  if (list.names.length > 0) return iterate(source, list, environment)
  const outer = frame.listed
  frame.listed = source
  const jump = run(list.body, environment)
  frame.listed = outer
  return jump
}

function iterate(source: Value, { names, body }: Of<'list' | 'items'>, environment: Environment): Jump {
  const [name, valueName] = names
  const hash = valueName === undefined ? undefined : asHash(source)
  const items = hash
    ? [...hash.keys()]
    : (sequenceFace(source) ?? mismatch('a sequence (for a hash write "as key, value")', source))
  const size = sizeOf(items)
  for (let index = 0; index < size; index++) {
    environment.budget.loop()
    const item = itemOf(items, index)
    const variables: Hash = new Map([[name!, item]])
    if (hash) variables.set(valueName!, hash.get(item as string)!)
    const jump = environment.within({ variables, loop: { name, index, hasNext: index + 1 < size } }, () =>
      run(body, environment),
    )
    if (jump === 'break') break
    if (jump === 'return') return jump
  }
  return undefined
}

function scopeOf(scope: Scope, { frame, globals, namespace }: Environment): Hash {
  return { assign: namespace, global: globals, local: frame.locals ?? namespace }[scope]
}

function assign({ scope, assignments }: Of<'assign'>, environment: Environment): void {
  const variables = scopeOf(scope, environment)
  for (const { name, operator, value } of assignments) {
    const operand = value ? required(value, environment) : 1n
    const current = variables.get(name) ?? null
    if (operator !== '=' && current === null)
      throw new Error(`${name} has no value yet in this scope, so ${operator} cannot change it`)
    variables.set(
      name,
      operator === '=' ? operand : arithmetic(operator[0]!, value ? current : asDecimal(current), operand, environment),
    )
  }
}

function attempt({ body, recovery }: Of<'attempt'>, environment: Environment): Jump {
  try {
    return captured(body, environment, (text) => (environment.output += text))
  } catch (error) {
    if (error instanceof LimitError) throw error
    environment.error = messageOf(error)
    return run(recovery, environment)
  }
}

function invoke({ target, named, positional, names, body }: Of<'invoke'>, environment: Environment): void {
  const callable = required(target, environment)
  if (!(callable instanceof Callable) || (callable.kind !== 'macro' && callable.kind !== 'transform'))
    mismatch('a macro', callable)
  const namedValues: Hash = new Map(named.map(([name, value]) => [name, evaluate(value, environment)]))
  if ('transform' in callable.target)
    environment.output += callable.target.transform(
      () => environment.capture(() => run(body, environment)),
      namedValues,
    )
  else if ('definition' in callable.target) {
    const args = positional.length > 0 ? positional.map((arg) => evaluate(arg, environment)) : namedValues
    enter(callable.target, args, environment, { body, names, frame: environment.frame })
  }
}

export function callFunction(callable: Callable, args: Value[], environment: Environment): Value {
  const { target } = callable
  if ('call' in target) return target.call(args)
  if (callable.kind !== 'function' || !('definition' in target)) return mismatch('a function', callable)
  let result: Value = null
  environment.capture(() => (result = enter(target, args, environment)))
  return result
}

function enter(
  { definition, template }: { definition: Definition; template: Template },
  args: Value[] | Hash,
  environment: Environment,
  nested?: Frame['nested'],
): Value {
  const { name, parameters, rest, body } = definition
  const isDeclared = (key: string): boolean => parameters.some((parameter) => parameter.name === key)
  const locals: Hash = new Map(
    Array.isArray(args)
      ? parameters.map((parameter, index) => [parameter.name, args[index] ?? null])
      : [...args].filter(([key]) => isDeclared(key)),
  )
  const extra = Array.isArray(args)
    ? args.slice(parameters.length)
    : new Map([...args].filter(([key]) => !isDeclared(key)))
  const extraNames = [...extra.keys()]
  if (rest !== undefined)
    locals.set(rest, extraNames.length === 0 && !Array.isArray(args) && args.size === 0 ? [] : extra)
  else if (extraNames.length > 0)
    throw new Error(
      Array.isArray(args) ? `${name} is given too many arguments` : `${name} has no parameter "${extraNames[0]}"`,
    )

  const frame: Frame = { template, locals, blocks: [], nested }
  environment.inFrame(frame, () => {
    // A default may name a later parameter, so the constant ones are filled in first.
    for (const { name: key, fallback } of parameters)
      if (fallback?.kind === 'literal') locals.set(key, locals.get(key) ?? fallback.value)
    for (const parameter of parameters) {
      const value = locals.get(parameter.name) ?? (parameter.fallback && required(parameter.fallback, environment))
      if (value === undefined) throw new Error(`${name} needs a value for "${parameter.name}"`)
      locals.set(parameter.name, value)
    }
    run(body, environment)
  })
  return frame.result ?? null
}

function runNested(args: Value[], environment: Environment): void {
  const { nested } = environment.frame
  if (!nested) return
  const variables: Hash = new Map(nested.names.map((name, index) => [name, args[index] ?? null]))
  environment.inFrame(nested.frame, () => environment.within({ variables }, () => run(nested.body, environment)))
}
