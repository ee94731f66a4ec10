import { messageOf } from '../../basics/errors'
import { LimitError } from '../../basics/limits'
import { SourceError } from '../../basics/position'
import { BUILT_INS } from './built-ins'
import { LOOP_BUILT_INS } from './built-ins/loop'
import type { Environment } from './environment'
import { toMarkup } from './formatting'
import { arithmetic, compare, concatenate, index, makeRange } from './operators'
import { SPECIAL_VARIABLES } from './special-variables'
import type { Expression } from './syntax'
import { asBoolean, asDecimal, asString, Callable, isEmpty, mismatch, NOTHING, type Value } from './values'

type Of<Kind> = Expression & { kind: Kind }

class MissingValueError extends SourceError {}

/** Gives an error from inside `run` the place of the innermost expression or directive that failed. */
export function located(error: unknown, at: number, environment: Environment): unknown {
  if (error instanceof SourceError || error instanceof LimitError) return error
  return new SourceError(messageOf(error), environment.frame.template.source, at)
}

/** The value of an expression, which must not be missing. */
export function required(expression: Expression, environment: Environment): Exclude<Value, null> {
  const value = evaluate(expression, environment)
  if (value !== null) return value
  const { source } = environment.frame.template
  const text = source.slice(expression.at, expression.end)
  throw new MissingValueError(
    `${text} is missing; if it may be, write ${text}!"default" or test ${text}??`,
    source,
    expression.at,
  )
}

export function evaluate(expression: Expression, environment: Environment): Value {
  try {
    return compute(expression, environment)
  } catch (error) {
    throw located(error, expression.at, environment)
  }
}

function compute(expression: Expression, environment: Environment): Value {
  const need = (inner: Expression): Value => required(inner, environment)
  switch (expression.kind) {
    case 'literal':
      return expression.value
    case 'string':
      return expression.parts.reduce((text: Value, part) => concatenate(text, need(part), environment), '')
    case 'variable':
      return environment.lookUp(expression.name)
    case 'special':
      return SPECIAL_VARIABLES[expression.name]!(environment)
    case 'sequence':
      return expression.items.map(need)
    case 'hash':
      return new Map(
        expression.entries.map(([key, value]) => [asString(concatenate('', need(key), environment)), need(value)]),
      )
    case 'group':
      return evaluate(expression.inner, environment)
    case 'unary':
      if (expression.operator === '!') return !asBoolean(need(expression.operand))
      return expression.operator === '-'
        ? asDecimal(need(expression.operand)).negated()
        : asDecimal(need(expression.operand))
    case 'binary':
      return binary(expression, environment)
    case 'range':
      return makeRange(expression.operator, need(expression.from), expression.to && need(expression.to))
    case 'index':
      return index(need(expression.target), need(expression.key), environment)
    case 'call': {
      const target = need(expression.target)
      const args = expression.args.map((arg) => evaluate(arg, environment))
      return target instanceof Callable
        ? environment.runtime.call(target, args, environment)
        : mismatch('a function', target)
    }
    case 'built-in':
      return builtIn(expression, environment)
    case 'default':
      return (
        optional(expression.target, environment) ??
        (expression.fallback ? evaluate(expression.fallback, environment) : NOTHING)
      )
    case 'exists':
      return optional(expression.target, environment) !== null
    case 'lambda': {
      const { parameter, body } = expression
      const call = ([item = null]: Value[]): Value =>
        environment.within({ variables: new Map([[parameter, item]]) }, () => need(body))
      return new Callable('method', { call })
    }
  }
}

function binary({ operator, left, right }: Of<'binary'>, environment: Environment): Value {
  const first = required(left, environment)
  if (operator === '&&') return asBoolean(first) && asBoolean(required(right, environment))
  if (operator === '||') return asBoolean(first) || asBoolean(required(right, environment))
  const second = required(right, environment)
  return '+-*/%'.includes(operator)
    ? arithmetic(operator, first, second, environment)
    : compare(operator, first, second)
}

/** Only the last step may be missing, unless the expression is in parentheses. */
function optional(expression: Expression, environment: Environment): Value {
  try {
    return evaluate(expression, environment)
  } catch (error) {
    if (error instanceof MissingValueError && expression.kind === 'group') return null
    throw error
  }
}

function builtIn({ name, target, args, format }: Of<'built-in'>, environment: Environment): Value {
  const need = (inner: Expression | undefined): Value =>
    inner ? required(inner, environment) : mismatch('one more argument', null)
  // These do not evaluate all that they are given, or depend on where they are written.
  switch (name) {
    case 'has_content':
      return !isEmpty(optional(target, environment))
    case 'exists':
      return optional(target, environment) !== null
    case 'if_exists':
      return optional(target, environment) ?? NOTHING
    case 'default':
      return (args ?? []).reduce((value, arg) => value ?? evaluate(arg, environment), optional(target, environment))
    case 'esc':
    case 'no_esc':
      return toMarkup(need(target), format, name === 'esc', environment.settings)
    case 'then':
      return need(args?.length === 2 ? args[asBoolean(need(target)) ? 0 : 1] : undefined)
    case 'switch': {
      const subject = need(target)
      const cases = args ?? []
      const found = cases.findIndex(
        (arg, at) => at % 2 === 0 && (at === cases.length - 1 || compare('==', subject, need(arg))),
      )
      if (found === -1) throw new Error('No case of ?switch matches, and it has no default')
      return need(cases[found + 1] ?? cases[found])
    }
  }
  if (!Object.hasOwn(LOOP_BUILT_INS, name)) return BUILT_INS[name]!(need(target), args?.map(need) ?? [], environment)
  const loop =
    target.kind === 'variable' &&
    environment.frame.blocks.findLast((block) => block.loop && block.variables.has(target.name))?.loop
  if (!loop) throw new Error(`?${name} applies only to the variable of a loop`)
  return LOOP_BUILT_INS[name]!(loop, args?.map(need) ?? [])
}
