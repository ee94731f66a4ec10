import type { HelperCall } from '../../../languages/handlebars/dialect'
import { printJavaJson } from '../../../languages/java/json'
import type { JavaValue } from '../../../languages/java/value'
import { javaJsonOf, jsonPathLanguage } from '../../matching/body-views'
import type { TemplateScope } from '../../templating/helpers'
import { parseExactJson, prettyJson } from '../json-text'
import { assign, subjectOf } from './data-helpers'
import { complaint, fromJava, printingAs, printValue, toInteger, toJava, type Helpers } from './values'

type Call = HelperCall<TemplateScope>

/** A fresh tree of JSON text, or of a value that a template holds. */
function parsed(value: unknown, { budget }: Call): JavaValue {
  return typeof value === 'string' ? parseExactJson(value, budget.limits.nesting) : toJava(value)
}

/** The second operand of a helper: its block, or else its second argument. */
const secondOf = (call: Call): JavaValue => parsed(call.block ? call.block(call.context) : call.args[1], call)

function merge(target: JavaValue, source: JavaValue, removesNulls: boolean): JavaValue {
  if (!(target instanceof Map) || !(source instanceof Map)) return source
  for (const [key, value] of source) {
    if (value === null && removesNulls) target.delete(key)
    else target.set(key, merge(target.get(key) ?? null, value, removesNulls))
  }
  return target
}

function read(path: unknown, document: JavaValue): JavaValue | undefined {
  return jsonPathLanguage().compileJsonPath(printValue(path)).tryRead(document)
}

/** For `jsonPath`, each object that lacks the last name of a path with many results adds a null to them. */
function readWithNulls(path: string, document: JavaValue): JavaValue | undefined {
  const compiled = jsonPathLanguage().compileJsonPath(path)
  const [, parentPath, dots, name] = /^(.*[^.])(\.\.?)([\w-]+)$/.exec(path) ?? []
  if (compiled.isDefinite || name === undefined) return compiled.tryRead(document)
  const parents = selected(parentPath!, document)
  if (parents === undefined) return undefined
  return (dots === '..' ? parents.flatMap(withDescendants) : parents).flatMap((parent) =>
    parent instanceof Map ? [parent.get(name) ?? null] : [],
  )
}

function selected(path: string, document: JavaValue): JavaValue[] | undefined {
  const compiled = jsonPathLanguage().compileJsonPath(path)
  const found = compiled.tryRead(document)
  return compiled.isDefinite && found !== undefined ? [found] : (found as JavaValue[] | undefined)
}

function withDescendants(value: JavaValue): JavaValue[] {
  const children = value instanceof Map ? [...value.values()] : Array.isArray(value) ? value : []
  return [value, ...children.flatMap(withDescendants)]
}

/** Removes what a path selects. Scalars have no identity, so each is found through its parent and last step. */
function remove(document: JavaValue, path: string): void {
  const [, parentPath, name, index] = /^(.*?)(?:\.([\w-]+)|\[(-?\d+)\]|\['([^']*)'\])$/.exec(path) ?? []
  const key = name ?? /\['([^']*)'\]$/.exec(path)?.[1]
  const doomed = new Set(parentPath === undefined ? selected(path, document) : [])
  const parents =
    parentPath === undefined || parentPath.endsWith('.')
      ? withDescendants(document)
      : (selected(parentPath, document) ?? [])
  for (const parent of parents) {
    if (parent instanceof Map)
      for (const [entry, value] of parent) if (entry === key || doomed.has(value)) parent.delete(entry)
    if (Array.isArray(parent) && index !== undefined) parent.splice(Number(index), 1)
    else if (Array.isArray(parent)) parent.splice(0, parent.length, ...parent.filter((item) => !doomed.has(item)))
  }
}

export const JSON_HELPERS: Helpers = {
  jsonPath: ({ args: [source, path], hash, scope }) => {
    if (source === undefined || source === null) return ''
    if (source === '') return hash.default ?? ''
    const document = typeof source === 'string' ? javaJsonOf(scope.request, source) : toJava(source)
    if (document === undefined) return complaint(`${printValue(source)} is not valid JSON`)
    const found = readWithNulls(printValue(path), document) ?? null
    const value = fromJava(found, true) ?? hash.default ?? ''
    return found instanceof Map ? printingAs(value as object, () => prettyJson(found)) : value
  },
  parseJson: (call) => {
    const text = subjectOf(call).trim() || printValue(call.hash.default)
    const value = text === '' ? {} : fromJava(parsed(text, call))
    const name = call.args[call.block ? 0 : 1]
    return name === undefined ? value : assign(call, name, value)
  },
  toJson: ({ args: [value] }) => (value === undefined || value === null ? '' : prettyJson(toJava(value))),
  formatJson: (call) =>
    (call.hash.format === 'compact' ? printJavaJson : prettyJson)(
      parsed(call.block?.(call.context) ?? call.args[0], call),
    ),
  jsonMerge: (call) => {
    const [base, other] = [parsed(call.args[0], call), secondOf(call)]
    if (!(base instanceof Map)) return complaint(`Base JSON is not a JSON object ('${printJavaJson(base)}')`)
    if (!(other instanceof Map)) return complaint(`JSON to merge is not a JSON object ('${printJavaJson(other)}')`)
    return printJavaJson(merge(base, other, call.hash.removeNulls === true))
  },
  jsonRemove: (call) => {
    const document = parsed(call.args[0], call)
    remove(document, printValue(call.args[1]))
    return printJavaJson(document)
  },
  jsonArrayAdd: (call) => {
    const { hash } = call
    const document = parsed(call.args[0], call)
    const list = read(hash.jsonPath ?? '$', document)
    if (!Array.isArray(list)) return complaint(`Target JSON is not a JSON array ('${printJavaJson(document)}')`)
    const item = secondOf(call)
    list.push(...(hash.flatten === true && Array.isArray(item) ? item : [item]))
    if (hash.maxItems !== undefined) list.splice(0, list.length - toInteger(hash.maxItems))
    return printJavaJson(document)
  },
}
