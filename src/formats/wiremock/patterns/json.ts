import { isJsonObject, own, parseJson, stringifyJson, type Json } from '../../../basics/json'
import type { IndexKey } from '../../../engine/check'
import type { RequestView } from '../../../engine/request-view'
import { JavaRegex } from '../../../languages/java-regex'
import { javaJsonText } from '../../../languages/java/json'
import type { Draft } from '../../../languages/json-schema'
import type { Field } from '../../../load/field'
import { javaJsonOf, jsonPathLanguage } from '../../matching/body-views'
import { jsonIndexKeys } from '../../matching/json-structure'
import { jsonSchemaAt } from '../../matching/schemas'
import { flag, type PatternCompiler } from './pattern'

const PLACEHOLDER = /^[$#]\{json-unit\.([\w-]+)\}(.*)$/s
const DRAFTS: Record<string, Draft> = { V4: '04', V6: '07', V7: '07', V201909: '2019-09', V202012: '2020-12' }

/** JSON given as a value, or as a string that holds it. */
function jsonIn(operand: Field): Json {
  const value = typeof operand.raw === 'string' ? parseJson(operand.raw) : operand.json()
  return value === undefined ? operand.fail(`"${operand.name}" holds text that is no JSON`) : value
}

function jsonOf(value: string | undefined, request: RequestView): Json | undefined {
  return value === request.text ? request.json : parseJson(value ?? '', request.limits.nesting)
}

type Test = (actual: Json | undefined) => boolean

function compileComparison(expected: Json, ignoresOrder: boolean, ignoresExtra: boolean): Test {
  const compile = (part: Json): Test => compileComparison(part, ignoresOrder, ignoresExtra)
  if (Array.isArray(expected)) {
    const tests = expected.map(compile)
    return (actual) =>
      Array.isArray(actual) &&
      (ignoresExtra ? actual.length >= tests.length : actual.length === tests.length) &&
      (ignoresOrder ? canPairUp(tests, actual) : tests.every((test, index) => test(actual[index])))
  }
  if (isJsonObject(expected)) {
    const tests = Object.entries(expected).map(([key, value]) => [key, compile(value)] as const)
    return (actual) =>
      isJsonObject(actual) &&
      tests.every(([key, test]) => test(own(actual, key))) &&
      (ignoresExtra || Object.keys(actual).every((key) => Object.hasOwn(expected, key)))
  }
  const [, placeholder, rest = ''] = (typeof expected === 'string' && PLACEHOLDER.exec(expected)) || []
  const regex = placeholder === 'regex' ? new JavaRegex(rest) : undefined
  const placeholders: Record<string, Test> = {
    ignore: (actual) => actual !== undefined,
    'ignore-element': () => true,
    'any-string': (actual) => typeof actual === 'string',
    'any-boolean': (actual) => typeof actual === 'boolean',
    'any-number': (actual) => typeof actual === 'number' || typeof actual === 'bigint',
    regex: (actual) => typeof actual === 'string' && regex!.matches(actual),
  }
  return own(placeholders, placeholder ?? '') ?? ((actual) => actual === expected)
}

/** Whether each test can have an item of its own: a bipartite matching, by augmenting paths. */
export function canPairUp<Item>(tests: readonly ((item: Item) => boolean)[], items: readonly Item[]): boolean {
  const fitting = tests.map((test) => items.flatMap((item, index) => (test(item) ? [index] : [])))
  const takenBy = new Map<number, number>()
  const place = (test: number, tried: Set<number>): boolean =>
    fitting[test]!.some((item) => {
      if (tried.has(item)) return false
      tried.add(item)
      return (!takenBy.has(item) || place(takenBy.get(item)!, tried)) && Boolean(takenBy.set(item, test))
    })
  return tests.every((_, test) => place(test, new Set()))
}

export const JSON_PATTERNS: Record<string, PatternCompiler> = {
  equalToJson: (operand) => {
    const expected = jsonIn(operand)
    const flags = ['ignoreArrayOrder', 'ignoreExtraElements'].filter((name) => flag(operand, name))
    const test = operand.blame(() =>
      compileComparison(expected, flags.includes('ignoreArrayOrder'), flags.includes('ignoreExtraElements')),
    )
    return {
      expected: [`the JSON ${stringifyJson(expected)}`, ...flags].join(', '),
      keys: () =>
        jsonIndexKeys('json', expected, ({ json }) => json).filter(({ values }) => !values[0]!.includes('{json-unit.')),
      test: (value, request) => {
        const actual = jsonOf(value, request)
        return actual !== undefined && test(actual)
      },
    }
  },

  matchesJsonPath: (operand, _, compileInner) => {
    const expression = operand.isMap ? operand.require('expression') : operand
    const path = expression.blame(() => jsonPathLanguage().compileJsonPath(expression.text()))
    const find = (value: string | undefined, request: RequestView): ReturnType<typeof path.tryRead> => {
      const document = value === undefined || /^\s*</.test(value) ? undefined : javaJsonOf(request, value)
      return document === undefined ? undefined : (path.tryRead(document) ?? null)
    }
    if (!operand.isMap || operand.keys().length === 1) {
      const isSomething = (found: ReturnType<typeof find>): boolean =>
        Array.isArray(found) ? found.length > 0 : found instanceof Map ? found.size > 0 : (found ?? null) !== null
      return {
        expected: `something at ${expression.text()}`,
        test: (value, request) => isSomething(find(value, request)),
      }
    }
    const inner = compileInner(operand)
    const takesListWhole = operand.get('equalToJson') !== undefined
    const textsOf = (found: ReturnType<typeof find>): string[] =>
      found === undefined || found === null
        ? []
        : (Array.isArray(found) && !takesListWhole ? found : [found]).map(javaJsonText)
    const read: IndexKey['read'] = ({ request }) => textsOf(find(request.text, request))
    return {
      expected: `${inner.expected} at ${expression.text()}`,
      keys: () => (inner.only ? [{ id: `matchesJsonPath ${expression.text()}`, values: inner.only, read }] : []),
      test: (value, request) => {
        const found = find(value, request)
        const texts = textsOf(found)
        return (
          found !== undefined &&
          (texts.length === 0 ? inner.test(undefined, request) : texts.some((text) => inner.test(text, request)))
        )
      },
    }
  },

  matchesJsonSchema: (operand, context) => {
    const schema = jsonIn(operand)
    const draft = DRAFTS[operand.parent!.get('schemaVersion')?.choice(Object.keys(DRAFTS)) ?? 'V202012']
    const validate = jsonSchemaAt(schema, `${operand.document.folder}/inline schema`, operand, context, draft)
    const wantsText = isJsonObject(schema) && schema.type === 'string'
    return {
      expected: `JSON that meets ${stringifyJson(schema)}`,
      test: (value, request) => {
        // What is no JSON, such as most headers, counts as a string.
        const json = jsonOf(value, request)
        return (
          value !== undefined &&
          validate(json === undefined || (wantsText && typeof json !== 'string') ? value : json).length === 0
        )
      },
    }
  },
}
