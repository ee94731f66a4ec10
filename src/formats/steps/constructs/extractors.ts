import { parseJson } from '../../../basics/json'
import { show } from '../../../engine/check'
import type { JavaValue } from '../../../languages/java/value'
import type { Validator } from '../../../languages/json-schema'
import type { XPath } from '../../../languages/xpath'
import { javaJsonOf, jsonPathLanguage, xmlOf, xpathLanguage } from '../../matching/body-views'
import { jsonSchemaFile, xsdFile } from '../../matching/schemas'
import type { Constructs, ConstructSettings } from '../settings'

type Processor = Constructs['processors']

/** What an XPath gives when it selects nothing: an empty list, and to an optional step no value. */
export const NO_NODES: readonly string[] = []

export function jsonPathReader(settings: ConstructSettings, optional: boolean): Processor {
  const field = settings.require('json-path')
  const path = field.blame(() => jsonPathLanguage().compileJsonPath(field.text()))
  return (value, { run, types }) => {
    const document = value instanceof Map ? (value as JavaValue) : javaJsonOf(run.exchange.request, types.text(value))
    if (document === undefined) throw new Error(`Expected JSON, got ${show(types.text(value))}`)
    const found = path.read(document)
    if (found === undefined && !optional) throw new Error(`${field.text()} finds nothing in ${show(types.text(value))}`)
    return found
  }
}

export function compileXPath(settings: ConstructSettings, name: string): XPath {
  const field = settings.require(name)
  const given = settings.get('namespaces')
  const pairs = given?.isMap
    ? given.entries().map((entry) => [entry.name, entry.text()])
    : (given?.text().split(',') ?? []).map((pair) => pair.trim().split(/\s*=\s*(.*)/, 2))
  return field.blame(() => new (xpathLanguage().XPath)(field.text(), Object.fromEntries(pairs)))
}

export function xpathReader(settings: ConstructSettings): Processor {
  const xpath = compileXPath(settings, 'xpath')
  const { nodeText } = xpathLanguage()
  return (value, { run, types }) => {
    const document = xmlOf(run.exchange.request, types.text(value))
    if (!document) throw new Error(`Expected XML, got ${show(types.text(value))}`)
    const found = xpath.select(document)
    if (!Array.isArray(found)) return found
    return found.length > 1 ? found.map(nodeText) : found[0] ? nodeText(found[0]) : NO_NODES
  }
}

/** Validates text against the JSON Schema file that a setting names. */
export function jsonSchemaOf(settings: ConstructSettings, name: string): Validator {
  const { context } = settings.pipeline
  const validate = jsonSchemaFile(settings.path(name), settings.require(name), context)
  return (text) => {
    const value = parseJson(String(text), context.limits.nesting)
    return value === undefined ? [{ pointer: '', message: 'it is no JSON' }] : validate(value)
  }
}

export function xmlSchemaOf(settings: ConstructSettings, name: string): Validator {
  return xsdFile(settings.path(name), settings.require(name), settings.pipeline.context)
}
