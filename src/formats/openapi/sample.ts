import { sample } from 'openapi-sampler'
import { isRecord, own } from '../../basics/json'
import { listOf, nodeOf, type Api, type Node } from './api'
import { fits, isNullable } from './fits'
import { sampleNumber, sampleString } from './sample-scalar'

// Past either, only what is required is filled in: some documents link every schema to every other.
const FULL_DEPTH = 8
const FULL_VALUES = 10_000

interface Place {
  name: string
  /** The schemas of the values around this one. */
  around: readonly Node[]
  depth: number
  /** Which item of a list with `uniqueItems` this is. */
  variant: number
}

/** A value that fits a schema, the same each time. */
export function sampleOf(api: Api, schema: unknown): unknown {
  const value = new Sampler(api).value([schema], { name: 'id', around: [], depth: 0, variant: 0 })
  return value === undefined ? {} : value
}

/** A sample, or else `example`, as the XML that the schema describes. */
export function xmlOf(api: Api, schema: unknown, example: unknown): string {
  const node = api.resolve(schema)
  const name = String(nodeOf(schema).$ref ?? 'root').replace(/.*\//, '')
  const source = example === undefined ? schema : { ...node, xml: { name, ...nodeOf(node.xml) }, example }
  const isEmpty = example === undefined && sampleOf(api, schema) === null
  return isEmpty ? '' : String(sample(source as object, { skipWriteOnly: true, quiet: true, format: 'xml' }, api.root))
}

/**
 * Walks the structure, and leaves scalars to openapi-sampler. The library's own walk fills a cycle with `{}` and
 * merges the samples of an `allOf` rather than its schemas, and neither satisfies real documents.
 */
class Sampler {
  #count = 0

  constructor(private readonly api: Api) {}

  /** A value for which all `schemas` hold. `undefined` if it would have to contain itself. */
  value(schemas: readonly unknown[], place: Place, decided: readonly Node[] = []): unknown {
    const { api } = this
    this.#count++
    const nodes = schemas.map((schema) => api.resolve(schema))
    const written = schemas.length === 1 ? [nodeOf(schemas[0]), nodes[0]!].flatMap(examplesOf) : []
    if (written.length > place.variant) return written[place.variant]
    const parts = this.#parts(schemas)
    if (nodes.some((node) => place.around.includes(node)) && !parts.some(isScalar)) return undefined

    // The example of one part of an object says nothing of the properties of the others.
    const isComposed = parts.filter(({ properties }) => properties).length > 1
    const given = [...(isComposed ? [] : parts.flatMap(examplesOf)), ...parts.flatMap(valuesOf)].filter(
      (value) => value !== null && parts.every((part) => fits(api, value, part)),
    )
    if (given.length > 0) return [...new Set(given)][place.variant] ?? given[0]
    const open = parts.find((part) => choicesOf(part).length > 0 && !decided.includes(part))
    if (open) return this.#choose(open, schemas, place, [...decided, open])

    const merged = Object.assign({}, ...parts) as Node
    const inside = { ...place, around: [...place.around, ...nodes], depth: place.depth + 1 }
    const type = typeOf(merged)
    if (type === 'object') return this.#object(parts, merged, inside)
    if (type === 'array') return this.#array(parts, merged, inside)
    if (type === 'integer' || type === 'number')
      return sampleNumber(merged, type) + place.variant * Number(merged.multipleOf ?? 1)
    if (type === 'boolean') return place.variant === 0
    if (type === 'null' || (type === undefined && place.depth === 0)) return null
    const text = sampleString(merged, place.name + (place.variant || ''))
    return text === 'string' ? text + (place.variant || '') : text
  }

  /** The schemas with their `$ref`s and `allOf`s laid flat. */
  #parts(schemas: readonly unknown[], found: Set<Node> = new Set()): Node[] {
    for (const schema of schemas) {
      const node = nodeOf(schema)
      if (found.has(node)) continue
      const isReference = typeof node.$ref === 'string'
      if (!isReference || this.api.isModern) found.add(node)
      const conditional = node.if && node.then ? [node.if, node.then] : []
      this.#parts(isReference ? [this.api.resolve(node)] : [...listOf(node.allOf), ...conditional], found)
    }
    return [...found]
  }

  /** The sample of the first choice that, for a `oneOf`, is not also a sample of another. */
  #choose(node: Node, schemas: readonly unknown[], place: Place, decided: readonly Node[]): unknown {
    const { api } = this
    const choices = choicesOf(node)
    let fallback: unknown
    for (const choice of choices) {
      const value = this.value([...schemas, choice, ...discriminating(node, choice)], place, decided)
      if (fallback === undefined || fallback === null) fallback = value === undefined ? fallback : value
      if (value === undefined || value === null) continue
      const rivals = node.oneOf && !node.discriminator ? choices.filter((other) => other !== choice) : []
      if (this.#count > FULL_VALUES || !rivals.some((other) => fits(api, value, other))) return value
    }
    return fallback
  }

  #object(parts: readonly Node[], { minProperties = 0, maxProperties = Infinity }: Node, place: Place): unknown {
    const required = parts.flatMap((part) => listOf(part.required).map(String))
    const declared = parts.flatMap(({ properties }) => Object.keys(nodeOf(properties)))
    const isMap = declared.length === 0 && parts.some(({ additionalProperties }) => isRecord(additionalProperties))
    const names = new Set([...declared, ...required])
    while (names.size < Math.max(Number(minProperties), Number(isMap))) names.add(`property${names.size + 1}`)

    const entries: [string, unknown][] = []
    let room = Number(maxProperties) - new Set(required).size
    for (const name of names) {
      const schemas = parts.flatMap((part) => own(nodeOf(part.properties), name) ?? part.additionalProperties ?? [])
      const isRequired = required.includes(name)
      const isUnwanted = room <= 0 || schemas.includes(false) || place.depth > FULL_DEPTH || this.#count > FULL_VALUES
      if (!isRequired && isUnwanted) continue
      const described = this.#parts(schemas)
      if (described.some(({ writeOnly }) => writeOnly === true)) continue
      const value = this.value(schemas.filter(isRecord), { ...place, name })
      if (value !== undefined) entries.push([name, value])
      else if (isRequired && ![...schemas.map(nodeOf), ...described].some(isNullable)) return undefined
      else if (isRequired) entries.push([name, null])
      if (!isRequired) room--
    }
    return Object.fromEntries(entries)
  }

  #array(parts: readonly Node[], { minItems = 0, maxItems = Infinity, ...merged }: Node, place: Place): unknown {
    const tuple = listOf(merged.prefixItems ?? merged.items)
    const items = parts.flatMap((part) => [part.items, part.contains].filter(isRecord))
    const wanted = tuple.length || Number(items.length > 0 && place.depth <= FULL_DEPTH)
    const length = Math.min(Math.max(Number(minItems), wanted), Number(maxItems))
    const values = Array.from({ length }, (_, index) =>
      this.value(index < tuple.length ? [tuple[index]] : items, { ...place, variant: merged.uniqueItems ? index : 0 }),
    )
    return !values.includes(undefined) ? values : minItems === 0 ? [] : undefined
  }
}

const examplesOf = ({ example, examples }: Node): unknown[] => (example === undefined ? listOf(examples) : [example])
const choicesOf = ({ oneOf, anyOf }: Node): unknown[] => listOf(oneOf ?? anyOf)
const isScalar = ({ type }: Node): boolean => /^(string|number|integer|boolean)$/.test(String(type))

function valuesOf(node: Node): unknown[] {
  // An empty default is common, and is of no format.
  const preset = node.format && node.default === '' ? undefined : node.default
  return [node.const, preset, ...listOf(node.enum)].filter((value) => value !== undefined)
}

function typeOf(node: Node): unknown {
  const types = [node.type ?? []].flat()
  if (types.length > 0) return types.find((type) => type !== 'null') ?? 'null'
  if (node.properties ?? node.additionalProperties ?? Array.isArray(node.required)) return 'object'
  if (node.items ?? node.prefixItems) return 'array'
  return (node.minimum ?? node.maximum) === undefined ? undefined : 'number'
}

/** The schema that makes a discriminator name `choice`. */
function discriminating({ discriminator }: Node, choice: unknown): Node[] {
  const { propertyName, mapping } = nodeOf(discriminator)
  const { $ref } = nodeOf(choice)
  if (typeof propertyName !== 'string' || typeof $ref !== 'string') return []
  const name = $ref.replace(/.*\//, '')
  const mapped = Object.entries(nodeOf(mapping)).find(([, target]) => target === $ref || target === name)
  return [{ properties: { [propertyName]: { example: mapped?.[0] ?? name } } }]
}
