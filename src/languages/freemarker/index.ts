import type { Budget } from '../budget'
import type { JavaMap } from '../java/value'
import { Environment, type Runtime } from './environment'
import { compress } from './escapes'
import { evaluate } from './evaluate'
import { callFunction, runTemplate } from './execute'
import { Lexer, snakeCase } from './lexer'
import { parseExpression } from './parse-expression'
import { parseTemplate } from './parse-template'
import { DEFAULT_SETTINGS, isSettingName } from './settings'
import { asBoolean, Callable, type Hash } from './values'

const runtime: Runtime = {
  call: callFunction,
  evaluateSource: (source, environment) => {
    const lexer = new Lexer(source)
    lexer.escaping.format = environment.frame.template.format
    const expression = parseExpression(lexer, false)
    if (!lexer.skipSpace().atEnd) lexer.unexpected('the end of the expression')
    const { frame } = environment
    return environment.inFrame({ ...frame, template: { ...frame.template, source } }, () =>
      evaluate(expression, environment),
    )
  },
  renderSource: (source, environment) => {
    const template = parseTemplate(source, environment.frame.template.format)
    return environment.capture(() =>
      environment.inFrame({ ...environment.frame, template }, () => runTemplate(template, environment)),
    )
  },
}

const COMPRESS = new Callable('transform', {
  transform: (body, named) => compress(body(), asBoolean(named.get('single_line') ?? false)),
})

/** Compiles a FreeMarker 2.3 template. `properties` are those of a `freemarker.properties` file. */
export function compileFreemarker(
  source: string,
  properties: ReadonlyMap<string, string> = new Map(),
): (model: JavaMap, budget: Budget) => string {
  const given = new Map([...properties].map(([name, value]) => [snakeCase(name), value]))
  const settings = { ...DEFAULT_SETTINGS, ...Object.fromEntries([...given].filter(([name]) => isSettingName(name))) }
  const template = parseTemplate(source, given.get('output_format')?.replace(/OutputFormat.*/, ''))
  return (model, budget) => {
    const environment = new Environment(model as Hash, { ...settings }, budget, runtime, { template, blocks: [] })
    if (!model.has('compress')) environment.globals.set('compress', COMPRESS)
    runTemplate(template, environment)
    return environment.output
  }
}
