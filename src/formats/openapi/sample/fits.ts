import { isRecord, own } from '../../../basics/json'
import { listOf, nodeOf, type Api, type Node } from '../api'
import { matches } from './pattern-text'

/**
 * A rough test of a value against a schema, for choosing among samples. It spares a document that is
 * only a source the cost of loading ajv. `entered` are the schemas that this same value is already being held to.
 */
export function fits(api: Api, value: unknown, schema: unknown, entered: readonly Node[] = []): boolean {
  const node = api.resolve(schema)
  if (entered.includes(node) || (value === null && isNullable(node))) return true
  const holds = (part: unknown): boolean => fits(api, value, part, [...entered, node])
  const choices = listOf(node.oneOf ?? node.anyOf)
  const allowed = 'const' in node ? [node.const] : listOf(node.enum)
  return (
    schema !== false &&
    (node.type === undefined || [node.type].flat().some((type) => isOfType(value, type))) &&
    (allowed.length === 0 || (typeof value === 'object' && value !== null) || allowed.includes(value)) &&
    contentFits(api, value, node) &&
    listOf(node.allOf).every(holds) &&
    (choices.length === 0 || choices.some(holds))
  )
}

export function isNullable(node: Node): boolean {
  return node.nullable === true || node['x-nullable'] === true || [node.type].flat().includes('null')
}

function isOfType(value: unknown, type: unknown): boolean {
  if (typeof value === 'bigint' || Number.isInteger(value)) return type === 'integer' || type === 'number'
  return type === (value === null ? 'null' : Array.isArray(value) ? 'array' : typeof value)
}

function contentFits(api: Api, value: unknown, node: Node): boolean {
  const isWithin = (size: number, min: unknown, max: unknown): boolean =>
    size >= Number(min ?? -Infinity) && size <= Number(max ?? Infinity)
  if (typeof value === 'number') {
    const [low, high] = [
      node.exclusiveMinimum === true ? node.minimum : node.exclusiveMinimum,
      node.exclusiveMaximum === true ? node.maximum : node.exclusiveMaximum,
    ]
    const steps = typeof node.multipleOf === 'number' ? value / node.multipleOf : 0
    const isExcluded = (typeof low === 'number' && value <= low) || (typeof high === 'number' && value >= high)
    return isWithin(value, node.minimum, node.maximum) && !isExcluded && Math.abs(steps - Math.round(steps)) < 1e-8
  }
  if (typeof value === 'string')
    return (
      isWithin(value.length, node.minLength, node.maxLength) &&
      (typeof node.pattern !== 'string' || matches(node.pattern, value))
    )
  if (Array.isArray(value))
    return (
      isWithin(value.length, node.minItems, node.maxItems) &&
      value.every((item, index) => fits(api, item, listOf(node.prefixItems)[index] ?? node.items))
    )
  if (!isRecord(value)) return true
  const others = node.patternProperties ? true : node.additionalProperties
  return (
    listOf(node.required).every((name) => Object.hasOwn(value, String(name))) &&
    Object.entries(value).every(([name, item]) => fits(api, item, own(nodeOf(node.properties), name) ?? others))
  )
}
