import { isJsonObject, stringifyJson, type Json } from '../../../basics/json'
import { show, type IndexKey } from '../../../engine/check'
import type { RequestView } from '../../../engine/request-view'
import { toPlainJson } from '../../../languages/java/json'
import type { Draft } from '../../../languages/json-schema'
import type { Field } from '../../../load/field'
import { javaJsonOf, jsonPathLanguage } from '../../matching/body-views'
import { jsonIndexKeys } from '../../matching/json-structure'
import { jsonSchemaAt } from '../../matching/schemas'
import { jaywayText, parseLenientJson, prettyJson } from '../json-text'
import { compileComparison } from './json-comparison'
import { flag, type PatternCompiler, type ValuePattern } from './pattern'

const DRAFTS: Record<string, Draft> = { V4: '04', V6: '07', V7: '07', V201909: '2019-09', V202012: '2020-12' }

/** JSON given as a value, or as a string that holds it. */
function jsonIn(operand: Field, nesting: number): Json {
  const value = typeof operand.raw === 'string' ? parseLenientJson(operand.raw, nesting) : operand.json()
  return value === undefined ? operand.fail(`"${operand.name}" holds text that is no JSON`) : value
}

function bodyAsJson({ json, text, limits }: RequestView): Json | undefined {
  return json ?? parseLenientJson(text, limits.nesting)
}

function jsonOf(value: string | undefined, request: RequestView): Json | undefined {
  return value === request.text ? request.derive(bodyAsJson) : parseLenientJson(value ?? '', request.limits.nesting)
}

/** From draft 2019-09 on, `format` only annotates. */
function withoutFormats(schema: Json): Json {
  if (Array.isArray(schema)) return schema.map(withoutFormats)
  if (!isJsonObject(schema)) return schema
  const kept = Object.entries(schema).filter(([key, value]) => key !== 'format' || typeof value !== 'string')
  return Object.fromEntries(
    kept.map(([key, value]) => [key, /^(const|enum)$/.test(key) ? value : withoutFormats(value)]),
  )
}

export const JSON_PATTERNS: Record<string, PatternCompiler> = {
  equalToJson: (operand, { limits }) => {
    const expected = jsonIn(operand, limits.nesting)
    const leniency = {
      ignoreArrayOrder: flag(operand, 'ignoreArrayOrder'),
      ignoreExtraElements: flag(operand, 'ignoreExtraElements'),
    }
    const flags = Object.entries(leniency).flatMap(([name, isSet]) => (isSet ? [name] : []))
    const compare = operand.blame(() => compileComparison(expected, leniency, 'json'))
    return {
      expected: [`the JSON ${stringifyJson(expected)}`, ...flags].join(', '),
      keys: () =>
        jsonIndexKeys('equalToJson', expected, (request) => request.derive(bodyAsJson)).filter(
          ({ values }) => !values[0]!.includes('{json-unit.'),
        ),
      test: (value, request) => {
        const actual = jsonOf(value, request)
        return actual !== undefined && !compare(actual)
      },
      explain: (request) => {
        const actual = request.derive(bodyAsJson)
        return actual === undefined ? undefined : [compare(actual)!()]
      },
    }
  },

  matchesJsonPath: (operand, _, compileInner) => {
    const expression = operand.isMap ? operand.require('expression') : operand
    const path = expression.blame(() => jsonPathLanguage().compileJsonPath(expression.text()))
    const find = (value: string | undefined, request: RequestView): ReturnType<typeof path.tryRead> => {
      if (value === undefined) return null
      const document = /^\s*</.test(value) ? undefined : javaJsonOf(request, value)
      return document === undefined ? undefined : (path.tryRead(document) ?? null)
    }
    const explaining =
      (expected: string): ValuePattern['explain'] =>
      (request) => {
        const found = find(request.text, request)
        if (found === undefined) return undefined
        const actual = show(found === null ? undefined : toPlainJson(found))
        return [{ name: `jsonPath ${expression.text()}`, detail: `expected ${expected}, got ${actual}` }]
      }
    if (!operand.isMap || operand.keys().length === 1) {
      const isSomething = (found: ReturnType<typeof find>): boolean =>
        Array.isArray(found) ? found.length > 0 : found instanceof Map ? found.size > 0 : (found ?? null) !== null
      return {
        expected: `something at ${expression.text()}`,
        test: (value, request) => isSomething(find(value, request)),
        explain: explaining('something'),
      }
    }
    const inner = compileInner(operand)
    const takesListWhole = operand.get('equalToJson') !== undefined
    const wantsNothing = operand.get('absent') !== undefined
    const textsOf = (found: ReturnType<typeof find> = null): string[] => {
      if (found === null) return []
      if (Array.isArray(found) && !takesListWhole) return found.map(jaywayText)
      return [typeof found === 'string' ? found : prettyJson(found)]
    }
    const read: IndexKey['read'] = ({ request }) => textsOf(find(request.text, request))
    return {
      expected: `${inner.expected} at ${expression.text()}`,
      keys: () => (inner.only ? [{ id: `matchesJsonPath ${expression.text()}`, values: inner.only, read }] : []),
      test: (value, request) => {
        const found = find(value, request)
        const texts = textsOf(found)
        return (
          found !== undefined && (texts.length === 0 ? wantsNothing : texts.some((text) => inner.test(text, request)))
        )
      },
      explain: explaining(inner.expected),
    }
  },

  matchesJsonSchema: (operand, context) => {
    const schema = jsonIn(operand, context.limits.nesting)
    const draft = DRAFTS[operand.parent!.get('schemaVersion')?.choice(Object.keys(DRAFTS)) ?? 'V202012']
    const dialect = isJsonObject(schema) && typeof schema.$schema === 'string' ? schema.$schema : draft!
    const checked = /2019|2020/.test(dialect) ? withoutFormats(schema) : schema
    const validate = jsonSchemaAt(checked, `${operand.document.folder}/inline schema`, operand, context, draft)
    const wantsText = isJsonObject(schema) && schema.type === 'string'
    return {
      expected: `JSON that meets ${stringifyJson(schema)}`,
      test: (value, request) => {
        // What is no JSON, such as most headers, counts as a string.
        const json = jsonOf(value, request)
        return (
          value !== undefined &&
          validate(
            json === undefined || (wantsText && typeof json !== 'string' && typeof json !== 'object') ? value : json,
          ).length === 0
        )
      },
    }
  },
}
