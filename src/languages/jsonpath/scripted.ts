import { JSONPath } from 'jsonpath-plus'
import { messageOf } from '../../basics/errors'
import type { Json } from '../../basics/json'
import { suggest } from '../../basics/suggest'
import { parsePath } from './parse'

const QUOTED = /'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"/g
const SCRIPT = /\[\??\(.*?\)\](?=$|[.[^~@])/g
const OPERATORS = /[\^~]+(?=$|[.[])|@\w+\(\)/g
const METHODS =
  'at charAt endsWith includes indexOf join lastIndexOf match search slice split startsWith substring test toLowerCase toUpperCase toString trim hasOwnProperty'.split(
    ' ',
  )
const ONLY_IN_JAVASCRIPT =
  /^\[\(|\.\w+\((?!\))|\.(to\w+|trim)\(|@(property|parent|parentProperty|path|root)\b|typeof |[%*]| [+/-] |undefined/

/** Of the same length, so that positions hold. */
const withoutText = (expression: string): string =>
  expression.replace(QUOTED, (text) => `'${'_'.repeat(text.length - 2)}'`)

function scriptsIn(expression: string): { text: string; bare: string; index: number }[] {
  return [...withoutText(expression).matchAll(SCRIPT)]
    .filter(([bare]) => ONLY_IN_JAVASCRIPT.test(bare))
    .map(({ 0: bare, index }) => ({ bare, index, text: expression.slice(index, index + bare.length) }))
}

/** Whether it has something that only jsonpath-plus knows. */
export function isScripted(expression: string): boolean {
  return scriptsIn(expression).length > 0 || withoutText(expression).search(OPERATORS) !== -1
}

/** jsonpath-plus takes nearly any text, so a slip would only find nothing. Jayway's parser checks what is not script. */
export function checkScripted(expression: string): void {
  try {
    let rest = expression
    for (const { text, bare, index } of scriptsIn(expression).reverse()) {
      checkScript(text, bare)
      rest = `${rest.slice(0, index)}[0]${rest.slice(index + text.length)}`
    }
    parsePath(rest.replace(OPERATORS, ''))
  } catch (error) {
    throw new Error(`Invalid JSONPath ${expression}: ${messageOf(error)}`, { cause: error })
  }
}

function checkScript(text: string, bare: string): void {
  if (/[^=!<>]=[^=]/.test(bare)) throw new Error('Write == to compare. Functions are not supported')
  for (const [, name] of bare.matchAll(/\.(\w+)\(/g))
    if (!METHODS.includes(name!)) throw new Error(`Unknown method ${name}(). ${suggest(name!, METHODS)}`)
  evaluate(`$${text}`, [{}])
}

function evaluate(path: string, json: Json): Json[] {
  return JSONPath({ path, json: json as object, eval: 'safe', ignoreEvalErrors: true, wrap: true }) ?? []
}

export function compileScripted(expression: string): { isDefinite: boolean; findAll(json: Json): Json[] } {
  const outline = withoutText(expression).replace(/\[\(.*?\)\]/g, '')
  const findAll = (json: Json): Json[] => {
    try {
      return evaluate(expression, json)
    } catch {
      // Such as one of Jayway's own operators, in an expression that Jayway has read already.
      return []
    }
  }
  return { isDefinite: !/[*?,:@]|\.\./.test(outline), findAll }
}
