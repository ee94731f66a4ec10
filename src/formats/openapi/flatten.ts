import { own } from '../../basics/json'
import { listOf, nodeOf, type Api, type Node } from './api'

/** A schema with its `allOf` folded in: enough to learn its type and its properties, and not to validate. */
export function flatten(api: Api, schema: unknown, depth: number = 0): Node {
  const node = api.resolve(schema)
  const parts = depth > 8 ? [] : listOf(node.allOf).map((part) => flatten(api, part, depth + 1))
  // From 3.1, what stands beside a $ref counts.
  const { $ref, ...beside } = nodeOf(schema)
  const layers = [...parts, node, ...(api.isModern && $ref !== undefined ? [beside] : [])]
  return Object.assign({}, ...layers, {
    properties: Object.assign({}, ...layers.map(({ properties }) => properties)),
  }) as Node
}

/** A schema and each of its choices, at any depth. */
function shapesOf(api: Api, schema: unknown, seen: Set<unknown> = new Set()): Node[] {
  const node = flatten(api, schema)
  const choices = node.oneOf ?? node.anyOf
  // A choice often extends the schema that lists it.
  if (seen.has(choices)) return [node]
  seen.add(choices)
  return [node, ...listOf(choices).flatMap((part) => shapesOf(api, part, seen))]
}

export function propertiesOf(api: Api, schema: unknown): Node {
  return Object.assign(
    {},
    ...shapesOf(api, schema)
      .map(({ properties }) => properties)
      .reverse(),
  ) as Node
}

/** Where the choices of a schema differ on the property, it may be any of them. */
export function propertyOf(api: Api, schema: unknown, name: string): unknown {
  const shapes = shapesOf(api, schema)
  const declared = [...new Set(shapes.flatMap(({ properties }) => own(nodeOf(properties), name) ?? []))]
  if (declared.length > 1) return { anyOf: declared }
  return declared[0] ?? shapes.find((shape) => shape.additionalProperties)?.additionalProperties
}

export function itemsOf(api: Api, schema: unknown): unknown {
  return shapesOf(api, schema).find(({ items }) => items)?.items
}

/** The types that a schema names, or else implies. */
export function typesOf(api: Api, schema: unknown): unknown[] {
  return shapesOf(api, schema).flatMap((shape) => {
    if (shape.type !== undefined) return shape.type
    if (shape.items ?? shape.prefixItems) return 'array'
    if (Object.keys(nodeOf(shape.properties)).length > 0 || shape.additionalProperties) return 'object'
    if ((shape.minimum ?? shape.maximum ?? shape.multipleOf) !== undefined) return 'number'
    return ('const' in shape ? [shape.const] : listOf(shape.enum)).map((value) =>
      value === null ? 'null' : typeof value,
    )
  })
}
