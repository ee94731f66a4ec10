import { getOrCreate } from '../../basics/once'
import { listOf, nodeOf, type Api, type Node } from './api'
import { flatten } from './flatten'

/** One of the schemas that a discriminator chooses from, with the values that name it. */
export interface Variant {
  schema: unknown
  names: string[]
}

export interface Discriminator {
  property: string
  variants: Variant[]
  /** Whether `mapping` names every choice, so that any other value is wrong. */
  isClosed: boolean
}

const found = new WeakMap<Node, Discriminator | undefined>()

/** The choices are those of `oneOf` or `anyOf`, or else the schemas that extend this one through `allOf`. */
export function discriminatorOf(api: Api, node: Node): Discriminator | undefined {
  return node.discriminator === undefined ? undefined : getOrCreate(found, node, () => read(api, node))
}

function read(api: Api, node: Node): Discriminator | undefined {
  // In Swagger 2 it is the name of the property.
  const { propertyName: property = node.discriminator, mapping, defaultMapping } = nodeOf(node.discriminator)
  if (typeof property !== 'string') return undefined
  const home = api.isSwagger ? '#/definitions' : '#/components/schemas'
  const named = Object.entries(nodeOf(api.isSwagger ? api.root.definitions : nodeOf(api.root.components).schemas))
  const listed = listOf(node.oneOf ?? node.anyOf)
  const choices =
    listed.length > 0
      ? listed
      : named.filter(([, schema]) => isHeirOf(api, schema, node)).map(([name]) => ({ $ref: `${home}/${name}` }))
  const mapped = Object.entries(nodeOf(mapping)).map(([name, target]) => ({
    name,
    target: api.resolveIfPossible({ $ref: /[#/]/.test(String(target)) ? target : `${home}/${String(target)}` }),
  }))
  const variants = choices.map((schema) => {
    const target = api.resolve(schema)
    const explicit = mapped.filter((entry) => entry.target === target).map(({ name }) => name)
    const { const: only, enum: values = only === undefined ? [] : [only] } = api.resolve(
      nodeOf(flatten(api, target).properties)[property],
    )
    const title = String(target['x-discriminator-value'] ?? nodeOf(schema).$ref ?? '').replace(/.*\//, '')
    const allowed = listOf(values).map(String)
    const implicit =
      allowed.length === 1
        ? allowed
        : [title, title.toLowerCase()].filter((name) => name && (allowed.length === 0 || allowed.includes(name)))
    const unclaimed = implicit.filter((name) => mapped.every((entry) => entry.name !== name))
    return { schema, names: [...new Set([...explicit, ...unclaimed])], isMapped: explicit.length > 0 }
  })
  // A value that several choices allow chooses none.
  const names = variants.flatMap((variant) => variant.names)
  for (const variant of variants)
    variant.names = variant.names.filter((name) => names.indexOf(name) === names.lastIndexOf(name))
  const isClosed = listed.length > 0 && defaultMapping === undefined && variants.every(({ isMapped }) => isMapped)
  return { property, variants, isClosed }
}

function isHeirOf(api: Api, schema: unknown, ancestor: Node, depth: number = 0): boolean {
  return listOf(nodeOf(schema).allOf).some((part) => {
    const parent = api.resolveIfPossible(part)
    return parent === ancestor || (depth < 8 && isHeirOf(api, parent, ancestor, depth + 1))
  })
}
