import { messageOf } from '../../basics/errors'
import { SourceError } from '../../basics/position'
import type { Budget } from '../budget'
import { createJavaPackages, type Randomness } from './java-packages'
import { withStringMethods } from './string-methods'

export { javaList, javaMap } from './collections'

export type JspTemplate = (variables: Record<string, unknown>, random: Randomness, budget: Budget) => string

const STANDARD_GLOBALS = new Set(
  `Array BigInt Boolean Date Error Infinity JSON Map NaN Number Object RangeError RegExp Set String TypeError console
  decodeURI decodeURIComponent encodeURI encodeURIComponent escape isFinite isNaN parseFloat parseInt undefined unescape`.split(
    /\s+/,
  ),
)

// For recursion and the loops that `countRounds` does not see: each round reads a few variables.
const READS_PER_LOOP = 16

const STRING = String.raw`"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'`
const LOOP_HEAD = new RegExp(
  String.raw`${STRING}|\x60[^\x60]*\x60|//.*|/\*[^]*?\*/|(?<![\w$./])(?:(while\s*\()|(for\s*\([^;(){}"']*;)([^;{}"']*);)`,
  'g',
)

/** Compiles a template of `<% statements %>` and `<%= expressions %>` in sloppy JavaScript. */
export function compileJsp(source: string): JspTemplate {
  const { code, scripts } = generate(source)
  let run: (scope: object) => void
  try {
    // The template is as trusted as test code. Request text reaches it only as values.
    run = new Function('$scope', `with ($scope) {\n${code}\n}`) as typeof run
  } catch (error) {
    throw new Error(`Invalid <% %> template: ${messageOf(error)}`, { cause: error })
  }
  const mayBeUnset = (name: string): boolean =>
    new RegExp(`\\b(typeof[\\s(]*|var\\s(?:[^;]*,)?\\s*)${name.replaceAll('$', '\\$')}\\b`).test(scripts)

  return (given, random, budget) => {
    let output = ''
    let reads = 0
    const $round = (): void => budget.loop()
    const $write = (value: unknown): void => void (output += budget.write(String(value)))
    const seededMath: unknown = Object.create(Math, { random: { value: random.next } })
    const variables = new Map<string | symbol, unknown>(
      Object.entries({ ...createJavaPackages(random), Math: seededMath, print: $write, $write, $round, ...given }),
    )
    // Claiming every name keeps an assignment without `var` from reaching the host's globals.
    const scope = new Proxy(Object.create(null) as object, {
      has: () => true,
      set: (_, name, value) => Boolean(variables.set(name, value)),
      get: (_, name) => {
        if (typeof name === 'symbol') return undefined
        budget.allowLoops(++reads / READS_PER_LOOP)
        if (variables.has(name)) return variables.get(name)
        if (STANDARD_GLOBALS.has(name)) return Reflect.get(globalThis, name)
        if (!mayBeUnset(name)) throw new ReferenceError(`"${name}" is not defined`)
        return undefined
      },
    })
    withStringMethods(scripts, () => run.call(scope, scope))
    return output
  }
}

/** Makes the test of each `while` and `for (;;)` draw on the budget, since such a loop need not read any variable. */
function countRounds(script: string): string {
  return script.replace(LOOP_HEAD, (piece, whileHead?: string, forHead?: string, test: string = '') => {
    if (whileHead) return `${whileHead}$round(), `
    return forHead ? `${forHead} $round(), ${test.trim() === '' ? 'true' : test};` : piece
  })
}

function generate(source: string): { code: string; scripts: string } {
  let code = ''
  let scripts = ''
  for (const match of source.matchAll(/<%--[^]*?--%>|<%(=?)([^]*?)(%>|$)|[^]+?(?=<%|$)/g)) {
    const [piece, prints, script, closing] = match
    if (closing === '') throw new SourceError('A "<%" is never closed', source, match.index)
    if (script === undefined) code += piece.startsWith('<%--') ? '' : `$write(${JSON.stringify(piece)});\n`
    else if (prints) code += `$write((${script.replace(/;\s*$/, '')}\n));\n`
    // Nashorn's `for each (x in list)` goes over values.
    else code += `${countRounds(script).replace(/\bfor\s+each\s*\(\s*((?:var\s+)?[\w$]+)\s+in\b/g, 'for ($1 of')}\n`
    scripts += `${script ?? ''};`
  }
  return { code, scripts }
}
