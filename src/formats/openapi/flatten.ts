import { own } from '../../basics/json'
import { listOf, nodeOf, type Api, type Node } from './api'

/** A schema with its `allOf` folded in: enough to learn its type and its properties, and not to validate. */
export function flatten(api: Api, schema: unknown, depth: number = 0): Node {
  const node = api.resolve(schema)
  const parts = depth > 8 ? [] : listOf(node.allOf).map((part) => flatten(api, part, depth + 1))
  return Object.assign({}, ...parts, node, {
    properties: Object.assign({}, ...[...parts, node].map(({ properties }) => properties)),
  }) as Node
}

/** A schema and each of its choices. */
export function shapesOf(api: Api, schema: unknown): Node[] {
  const node = flatten(api, schema)
  return [node, ...listOf(node.oneOf ?? node.anyOf).map((part) => flatten(api, part))]
}

export function propertiesOf(api: Api, schema: unknown): Node {
  return Object.assign(
    {},
    ...shapesOf(api, schema)
      .map(({ properties }) => properties)
      .reverse(),
  ) as Node
}

export function propertyOf(api: Api, schema: unknown, name: string): unknown {
  return (
    own(propertiesOf(api, schema), name) ??
    shapesOf(api, schema).find((shape) => shape.additionalProperties)?.additionalProperties
  )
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
