import type { HelperCall } from '../../../languages/handlebars/dialect'
import { parseJavaJson, printJavaJson } from '../../../languages/java/json'
import type { JavaValue } from '../../../languages/java/value'
import { javaJsonOf, jsonPathLanguage } from '../../matching/body-views'
import type { TemplateScope } from '../../templating/helpers'
import { assign, subjectOf } from './data-helpers'
import { complaint, fromJava, printValue, toInteger, toJava, type Helpers } from './values'

type Call = HelperCall<TemplateScope>

/** A fresh tree of JSON text, or of a value that a template holds. */
function parsed(value: unknown, { budget }: Call): JavaValue {
  return typeof value === 'string' ? parseJavaJson(value, { nesting: budget.limits.nesting }) : toJava(value)
}

/** The second operand of a helper: its block, or else its second argument. */
const secondOf = (call: Call): JavaValue => parsed(call.block ? call.block(call.context) : call.args[1], call)

/** JSON as Jackson's pretty printer lays it out. */
function pretty(value: JavaValue, indent: string = ''): string {
  if (Array.isArray(value))
    return value.length === 0 ? '[ ]' : `[ ${value.map((item) => pretty(item, indent)).join(', ')} ]`
  if (!(value instanceof Map)) return printJavaJson(value)
  const members = [...value].map(([key, item]) => `${indent}  ${JSON.stringify(key)} : ${pretty(item, `${indent}  `)}`)
  return members.length === 0 ? '{ }' : `{\n${members.join(',\n')}\n${indent}}`
}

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

/** Removes what a path selects. Scalars have no identity, so each is found through its parent and last step. */
function remove(document: JavaValue, path: string): void {
  const [, parentPath, name, index] = /^(.*?)(?:\.([\w-]+)|\[(-?\d+)\]|\['([^']*)'\])$/.exec(path) ?? []
  const selected = (expression: string): JavaValue[] => {
    const compiled = jsonPathLanguage().compileJsonPath(expression)
    const found = compiled.tryRead(document) ?? null
    return compiled.isDefinite ? [found] : ((found as JavaValue[] | null) ?? [])
  }
  const key = name ?? /\['([^']*)'\]$/.exec(path)?.[1]
  const doomed = new Set(parentPath === undefined ? selected(path) : [])
  const parents =
    parentPath === undefined || parentPath.endsWith('.') ? [document, ...selected('$..*')] : selected(parentPath)
  for (const parent of parents) {
    if (parent instanceof Map)
      for (const [entry, value] of parent) if (entry === key || doomed.has(value)) parent.delete(entry)
    if (Array.isArray(parent) && index !== undefined) parent.splice(Number(index), 1)
    else if (Array.isArray(parent)) parent.splice(0, parent.length, ...parent.filter((item) => !doomed.has(item)))
  }
}

export const JSON_HELPERS: Helpers = {
  jsonPath: ({ args: [source, path], hash, scope }) => {
    if (source === undefined || source === null || source === '') return hash.default ?? ''
    const document = typeof source === 'string' ? javaJsonOf(scope.request, source) : toJava(source)
    if (document === undefined) return complaint(`${printValue(source)} is not valid JSON`)
    return fromJava(read(path, document) ?? null, true) ?? hash.default ?? ''
  },
  parseJson: (call) => {
    const text = subjectOf(call).trim() || printValue(call.hash.default)
    const value = text === '' ? null : fromJava(parsed(text, call))
    const name = call.args[call.block ? 0 : 1]
    return name === undefined ? value : assign(call, name, value)
  },
  toJson: ({ args: [value] }) => (value === undefined || value === null ? '' : pretty(toJava(value))),
  formatJson: (call) =>
    (call.hash.format === 'compact' ? printJavaJson : pretty)(parsed(call.block?.(call.context) ?? call.args[0], call)),
  jsonMerge: (call) => printJavaJson(merge(parsed(call.args[0], call), secondOf(call), call.hash.removeNulls === true)),
  jsonRemove: (call) => {
    const document = parsed(call.args[0], call)
    remove(document, printValue(call.args[1]))
    return printJavaJson(document)
  },
  jsonArrayAdd: (call) => {
    const { hash } = call
    const document = parsed(call.args[0], call)
    const list = read(hash.jsonPath ?? '$', document)
    if (!Array.isArray(list)) return complaint('Target JSON is not a JSON array')
    const item = secondOf(call)
    list.push(...(hash.flatten === true && Array.isArray(item) ? item : [item]))
    if (hash.maxItems !== undefined) list.splice(0, list.length - toInteger(hash.maxItems))
    return printJavaJson(document)
  },
}
