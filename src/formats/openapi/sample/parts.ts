import { listOf, nodeOf, type Api, type Node } from '../api'

/** The schemas with their `$ref`s and `allOf`s laid flat. */
export function partsOf(api: Api, schemas: readonly unknown[], found: Set<Node> = new Set()): Node[] {
  for (const schema of schemas) {
    const node = nodeOf(schema)
    if (found.has(node)) continue
    const isReference = typeof node.$ref === 'string'
    if (!isReference || api.isModern) found.add(node)
    const conditional = node.if && node.then ? [node.if, node.then] : []
    partsOf(
      api,
      [
        ...(isReference ? [api.target(node.$ref as string)] : []),
        ...(isReference && !api.isModern ? [] : [...listOf(node.allOf), ...conditional]),
      ],
      found,
    )
  }
  return [...found]
}

export const examplesOf = ({ example, examples }: Node): unknown[] =>
  example === undefined ? listOf(examples) : [example]
export const isScalar = ({ type }: Node): boolean => /^(string|number|integer|boolean)$/.test(String(type))
/** Whether only an example can tell what is in it. */
export const isOpaque = (node: Node): boolean =>
  !(node.properties ?? node.items ?? node.additionalProperties ?? node.oneOf ?? node.anyOf)

/** Of several bounds, the tightest. */
export function merge(parts: readonly Node[]): Node {
  const merged = Object.assign({}, ...parts) as Node
  for (const key of parts.length > 1 ? Object.keys(merged).filter((name) => /^(min|max)/.test(name)) : []) {
    const bounds = parts.map((part) => part[key]).filter((bound) => typeof bound === 'number')
    if (bounds.length > 1) merged[key] = key.startsWith('min') ? Math.max(...bounds) : Math.min(...bounds)
  }
  return merged
}

export function valuesOf(node: Node): unknown[] {
  // An empty default is common, and is of no format.
  const preset = node.format && node.default === '' ? undefined : node.default
  return [node.const, preset, ...listOf(node.enum)].filter((value) => value !== undefined)
}

export function typeOf(node: Node): unknown {
  const types = [node.type ?? []].flat()
  if (types.length > 0) return types.find((type) => type !== 'null') ?? 'null'
  if (node.properties ?? node.additionalProperties ?? Array.isArray(node.required)) return 'object'
  if (node.items ?? node.prefixItems) return 'array'
  return (node.minimum ?? node.maximum) === undefined ? undefined : 'number'
}
