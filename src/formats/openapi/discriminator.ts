import { parseJson } from '../../basics/json'
import { getOrCreate } from '../../basics/once'
import { listOf, nodeOf, type Api, type Node } from './api'
import { flatten, typesOf } from './flatten'
import { isWholeFile } from './references'

/** One of the schemas that a discriminator chooses from, with the values that name it. */
export interface Variant {
  schema: unknown
  /** As they stand in a body: the keys of `mapping` are text even where the property is a number or a boolean. */
  values: unknown[]
}

export interface Discriminator {
  property: string
  variants: Variant[]
  /** Whether `mapping` names every choice, so that any other value is wrong. */
  isClosed: boolean
  /** The schema for a value that names no variant. */
  fallback?: unknown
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
  const referenceTo = (target: unknown): Node => ({
    $ref: /[#/]/.test(String(target)) ? target : `${home}/${String(target)}`,
  })
  const mapped = Object.entries(nodeOf(mapping)).map(([name, target]) => {
    const schema = referenceTo(target)
    return { name, schema, target: api.resolveIfPossible(schema) }
  })
  // An heir in a file of its own may be named by `mapping` alone.
  const heirs = (): unknown[] => {
    const all = [...named.map(([name]) => referenceTo(name)), ...mapped.map(({ schema }) => schema)].filter((schema) =>
      isHeirOf(api, api.resolveIfPossible(schema), node),
    )
    return all.filter((schema, index) => all.findIndex((each) => api.resolve(each) === api.resolve(schema)) === index)
  }
  const choices = listed.length > 0 ? listed : heirs()
  const variants = choices.map((schema) => {
    const target = api.resolve(schema)
    const explicit = mapped.filter((entry) => entry.target === target).map(({ name }) => name)
    const declared = nodeOf(flatten(api, target).properties)[property]
    const { const: only, enum: values = only === undefined ? [] : [only] } = api.resolve(declared)
    const reference = String(nodeOf(schema).$ref ?? '')
    const title = String(target['x-discriminator-value'] ?? (isWholeFile(reference) ? '' : reference)).replace(
      /.*\//,
      '',
    )
    const allowed = listOf(values).map(String)
    const implicit =
      allowed.length === 1
        ? allowed
        : [title, title.toLowerCase()].filter((name) => name && (allowed.length === 0 || allowed.includes(name)))
    const types = typesOf(api, declared ?? nodeOf(flatten(api, node).properties)[property])
    const isText = types.length === 0 || types.includes('string')
    const unclaimed = implicit.filter((name) => mapped.every((entry) => entry.name !== name))
    return { schema, names: [...new Set([...explicit, ...unclaimed])], isMapped: explicit.length > 0, isText }
  })
  // A value that several choices allow chooses none.
  const names = variants.flatMap((variant) => variant.names)
  const distinct = variants.map(({ schema, names: own, isText }) => {
    const kept = own.filter((name) => names.indexOf(name) === names.lastIndexOf(name))
    return { schema, values: isText ? kept : kept.flatMap((name) => parseJson(name) ?? []) }
  })
  const isClosed = listed.length > 0 && defaultMapping === undefined && variants.every(({ isMapped }) => isMapped)
  const fallback = defaultMapping === undefined ? undefined : referenceTo(defaultMapping)
  return { property, variants: distinct, isClosed, fallback: api.resolveIfPossible(fallback) && fallback }
}

function isHeirOf(api: Api, schema: unknown, ancestor: Node, depth: number = 0): boolean {
  return listOf(nodeOf(schema).allOf).some((part) => {
    const parent = api.resolveIfPossible(part)
    return parent === ancestor || (depth < 8 && isHeirOf(api, parent, ancestor, depth + 1))
  })
}
