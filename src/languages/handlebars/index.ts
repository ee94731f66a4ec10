// The package's main file registers `require.extensions` and reads `fs`, which bundlers and browsers cannot follow.
import bundled from 'handlebars/dist/handlebars.min.js'
import { messageOf } from '../../basics/errors'
import { isRecord, mapValues, own } from '../../basics/json'
import { once } from '../../basics/once'
import type { Dialect, Helper, Rendering, Template } from './dialect'
import { ENTER, LIST, PRINT, rewrite } from './rewrite'

const library = bundled as typeof Handlebars
const BUILT_IN = ['if', 'unless', 'each', 'with', 'lookup']

interface Run<Scope> extends Rendering<Scope> {
  lastValue?: unknown
}

interface Options<Scope> extends Omit<Handlebars.HelperOptions, 'fn' | 'inverse'> {
  fn?: Handlebars.TemplateDelegate
  inverse?: Handlebars.TemplateDelegate
  data: { ' run': Run<Scope> }
}

/** Returns the compiler of a dialect. It checks a template at once, and generates its code on first use. */
export function createCompiler<Scope>(dialect: Dialect<Scope>): (source: string) => Template<Scope> {
  const environment = library.create()
  environment.unregisterHelper('log')
  const lookup: Helper<Scope> = ({ args: [parent, key] }) =>
    parent ? own(Object(parent) as Record<string, unknown>, String(key)) : parent
  environment.registerHelper({
    ...mapValues({ lookup, ...dialect.helpers }, (helper) => adapt(helper, dialect)),
    [PRINT]: (value: unknown, escaped: boolean, { data: { ' run': run } }: Options<Scope>) => {
      const text = dialect.print((run.lastValue = value))
      return run.budget.write(escaped && run.escape ? run.escape(text, value) : text)
    },
    [LIST]: (value: unknown) => (typeof value === 'string' || isUpload(value) ? [value] : value),
    [ENTER]: (length: number, isLoop: boolean, { data: { ' run': run } }: Options<Scope>) => {
      if (isLoop) run.budget.loop()
      run.budget.spend(length)
      return ''
    },
  } as unknown as Handlebars.HelperDeclareSpec)
  const helpers = [...new Set([...BUILT_IN, ...Object.keys(dialect.helpers)])]

  return (source) => {
    const program = parse(source, dialect.keepsStandaloneLines)
    const isOneExpression = program.body.length === 1 && program.body[0]!.type === 'MustacheStatement'
    rewrite(program, dialect, helpers)
    // Parsing has already dealt with the lines on which a block stands alone.
    const compiled = once(() =>
      environment.compile(program, { noEscape: true, ignoreStandalone: true, compat: dialect.looksInOuterContexts }),
    )
    const text = (run: Run<Scope>): string =>
      compiled()(run.data, {
        data: { ' run': run },
        allowProtoMethodsByDefault: false,
        allowProtoPropertiesByDefault: false,
      })
    return {
      text,
      value: (rendering) => {
        const run: Run<Scope> = { ...rendering }
        const rendered = text(run)
        return isOneExpression ? run.lastValue : rendered
      },
    }
  }
}

const isUpload = (value: unknown): boolean => isRecord(value) && Object.keys(value).join() === 'name,type,size'

function parse(source: string, ignoreStandalone?: boolean): hbs.AST.Program {
  try {
    return library.parse(source, { ignoreStandalone })
  } catch (error) {
    const [heading = '', ...rest] = messageOf(error).split('\n')
    const cause = rest.length > 0 ? `${heading.replace(/:$/, '').toLowerCase()}, near ${rest[0]}` : heading
    throw new Error(`Invalid Handlebars template: ${cause}`, { cause: error })
  }
}

function adapt<Scope>(
  helper: Helper<Scope>,
  { print }: Dialect<Scope>,
): (this: unknown, ...args: unknown[]) => unknown {
  return function (this: unknown, ...args) {
    const { hash, fn, inverse, data } = args.pop() as Options<Scope>
    const { scope, budget, data: root, escape } = data[' run']
    let isOwnText = false
    const block = (context: unknown, names?: Record<string, unknown>, blockParams?: unknown[]): string => {
      isOwnText = true
      return fn!(context, { data: Object.assign(library.createFrame(data), names), blockParams })
    }
    const result = helper({
      args,
      hash,
      scope,
      budget,
      root,
      context: this,
      block: fn && block,
      otherwise: () => ((isOwnText = true), inverse?.(this) ?? ''),
    })
    if (!fn) return result
    // A helper that is written as a block and renders none gives a value, which may be the request's.
    return isOwnText || !escape ? String(result ?? '') : budget.write(escape(print(result), result))
  }
}
