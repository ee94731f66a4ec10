/// <reference types="handlebars" />
import { suggest } from '../../basics/suggest'
import type { Dialect } from './dialect'

type Call = hbs.AST.MustacheStatement | hbs.AST.BlockStatement | hbs.AST.SubExpression

/** Helpers that the rewritten tree calls. No template can name them, since a name holds no space. */
export const PRINT = ' print'
export const ENTER = ' enter'
export const LIST = ' list'

/**
 * Checks the names in a template, and sends each `{{x}}` through the helper PRINT. Handlebars has one way of
 * escaping for all templates and gives only text; the helper lets each rendering escape as it likes, and see the value.
 */
export function rewrite<Scope>(program: hbs.AST.Program, dialect: Dialect<Scope>, helpers: readonly string[]): void {
  const fail = ({ loc }: hbs.AST.Node, message: string, hint: string = ''): never => {
    throw new Error(
      `${message} (line ${loc.start.line}, column ${loc.start.column + 1} of the template). ${hint}`.trim(),
    )
  }

  const checkValue = (node: hbs.AST.Expression, inBlock: boolean, known: readonly string[] = []): void => {
    if (node.type === 'SubExpression') return checkCall(node as hbs.AST.SubExpression, inBlock)
    if (node.type !== 'PathExpression' || inBlock || !dialect.names) return
    const { data, parts } = node as hbs.AST.PathExpression
    if (!data && parts[0] !== undefined && !dialect.names.includes(parts[0]))
      fail(node, `Unknown name "${parts[0]}"`, suggest(parts[0], [...dialect.names, ...known]))
  }

  const checkCall = (call: Call, inBlock: boolean): void => {
    const name = nameOf(call)
    if (!helpers.includes(name)) fail(call, `Unknown helper "${name}"`, suggest(name, helpers))
    for (const value of [...call.params, ...(call.hash?.pairs ?? []).map((pair) => pair.value)])
      checkValue(value, inBlock)
    dialect.inspect?.(
      name,
      call.params.map((param) => ('value' in param ? param.value : undefined)),
      call.hash?.pairs.map(({ key }) => key) ?? [],
    )
  }

  const visit = (block: hbs.AST.Program | undefined, inBlock: boolean, outerLocals: readonly string[]): void => {
    const locals = [...outerLocals, ...(block?.blockParams ?? [])]
    for (const statement of block?.body ?? []) {
      if (statement.type === 'ContentStatement' || statement.type === 'CommentStatement') continue
      if (statement.type !== 'MustacheStatement' && statement.type !== 'BlockStatement')
        fail(statement, 'Partials and decorators are not supported')
      const node = statement as hbs.AST.MustacheStatement | hbs.AST.BlockStatement
      const name = nameOf(node)
      const isCall =
        node.params.length > 0 ||
        Boolean(node.hash) ||
        (helpers.includes(name) && ![...locals, ...(dialect.needArguments ?? [])].includes(name))
      if (isCall) checkCall(node, inBlock)
      else checkValue(node.path, inBlock, helpers)

      if (node.type === 'MustacheStatement') {
        const value = isCall ? { ...node, type: 'SubExpression' } : node.path
        Object.assign(node, helperCall(PRINT, node, [value, literal(node.escaped)]))
      } else {
        for (const inner of [node.program, node.inverse]) visit(inner, true, locals)
        // A bare name as a block loops over a list.
        countOutput(node.program, node, !isCall || name === 'each' || name === 'repeat')
        countOutput(node.inverse, node, false)
        if (name === 'each' && isRepeatable(node.params[0], dialect.repeatable))
          node.params = [{ type: 'SubExpression', ...helperCall(LIST, node, node.params) } as hbs.AST.SubExpression]
      }
    }
  }
  visit(program, false, [])
}

// Each entry into a block counts against the budget.
function countOutput(program: hbs.AST.Program | undefined, { loc }: hbs.AST.Node, isLoop: boolean): void {
  // After `else if` there is nothing but the next block.
  if (!program || 'chained' in program) return
  const text = program.body
    .map((statement) => (statement.type === 'ContentStatement' ? (statement as hbs.AST.ContentStatement).value : ''))
    .join('')
  const strip = { open: false, close: false }
  const counter = {
    type: 'MustacheStatement',
    loc,
    strip,
    ...helperCall(ENTER, { loc }, [literal(text.length), literal(isLoop)]),
  }
  program.body.push(counter as hbs.AST.Statement)
}

function isRepeatable(node: hbs.AST.Expression | undefined, names: readonly string[] = []): boolean {
  const parts = (node as Partial<hbs.AST.PathExpression> | undefined)?.parts?.filter((part) => part !== 'root')
  return parts?.length === 2 && names.includes(parts[0]!)
}

function nameOf({ path }: Call): string {
  return 'original' in path ? String(path.original) : ''
}

function literal(value: boolean | number): object {
  return { type: typeof value === 'number' ? 'NumberLiteral' : 'BooleanLiteral', value, original: value }
}

function helperCall(name: string, { loc }: Pick<hbs.AST.Node, 'loc'>, params: object[]): object {
  return {
    path: { type: 'PathExpression', data: false, depth: 0, parts: [name], original: name, loc },
    params,
    hash: undefined,
  }
}
