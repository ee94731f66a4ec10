import { suggest } from '../../../basics/suggest'
import { fromBase64, toBase64 } from '../../../basics/text'
import { JavaRegex } from '../../../languages/java-regex'
import type { Field } from '../../../load/field'
import { onDemand } from '../../../load/on-demand'
import type { StubContext } from '../context'
import { DATE_PATTERNS } from './dates'
import { JSON_PATTERNS } from './json'
import { flag, type PatternCompiler, type ValuePattern } from './pattern'

export type { ValuePattern }

const xmlPatterns = onDemand(() => import('./xml'))

const quoted = (field: Field): string => JSON.stringify(field.textOrJson())
const not = ({ expected, test }: ValuePattern): ValuePattern => ({
  expected: `not ${expected}`,
  test: (...args) => !test(...args),
})

function contains(operand: Field): ValuePattern {
  const part = operand.text()
  return { expected: `text containing ${quoted(operand)}`, test: (value) => value?.includes(part) ?? false }
}

function matches(operand: Field): ValuePattern {
  const regex = operand.blame(() => new JavaRegex(operand.text(), 's'))
  return { expected: `a match of ${regex.pattern}`, test: (value) => value !== undefined && regex.matches(value) }
}

function combined(quantifier: 'every' | 'some'): PatternCompiler {
  return (operand, _, compileInner) => {
    const parts = operand.items().map(compileInner)
    return {
      expected: `(${parts.map(({ expected }) => expected).join(` ${operand.name} `)})`,
      test: (...args) => parts[quantifier](({ test }) => test(...args)),
    }
  }
}

const PATTERNS: Record<string, PatternCompiler> = {
  equalTo: (operand) => {
    const text = operand.textOrJson()
    if (!flag(operand, 'caseInsensitive'))
      return { expected: quoted(operand), only: [text], test: (value) => value === text }
    return { expected: `${quoted(operand)} in any case`, test: (value) => value?.toLowerCase() === text.toLowerCase() }
  },
  binaryEqualTo: (operand) => {
    const base64 = operand.blame(() => toBase64(fromBase64(operand.text())))
    return {
      expected: `the bytes ${base64}`,
      test: (value, _, bytes) => value !== undefined && toBase64(bytes ?? value) === base64,
    }
  },
  contains,
  doesNotContain: (operand) => not(contains(operand)),
  matches,
  doesNotMatch: (operand) => not(matches(operand)),
  absent: () => ({ expected: 'nothing', test: (value) => value === undefined }),
  anything: () => ({ expected: 'anything', test: () => true }),
  and: combined('every'),
  or: combined('some'),
  not: (operand, _, compileInner) => not(compileInner(operand)),
  ...JSON_PATTERNS,
  ...DATE_PATTERNS,
  equalToXml: (...args) => xmlPatterns().equalToXml(...args),
  matchesXPath: (...args) => xmlPatterns().matchesXPath(...args),
}

export function compilePattern(field: Field, context: StubContext): ValuePattern {
  const names = Object.keys(PATTERNS)
  if (!field.isMap) field.fail('A WireMock matcher must be an object', `Write { "equalTo": ${quoted(field)} }.`)
  const name = field.keys().find((key) => names.includes(key))
  const stranger = field.keys().find((key) => key !== 'expression') ?? ''
  if (name === undefined) return field.fail(`"${stranger}" is no WireMock matcher`, suggest(stranger, names))
  return PATTERNS[name]!(field.child(name)!, context, (inner) => compilePattern(inner, context))
}
