import { isRecord, numberOf, own } from '../../../basics/json'
import { spelledLike } from '../../../basics/spelling'
import { listOf, nodeOf, type Api, type Node } from '../api'
import { discriminatorOf } from '../discriminator'
import { propertiesOf } from '../flatten'
import { fits, isNullable } from './fits'
import { Settled, type SamplerOptions, type Place, type Start } from './options'
import { examplesOf, isOpaque, isScalar, merge, partsOf, typeOf, valuesOf } from './parts'
import { sampleNumber, sampleString } from './scalar'

// Past either, only what is required is filled in: some documents link every schema to every other.
const FULL_DEPTH = 8
const FULL_VALUES = 10_000

/** A value that fits a schema, the same each time. */
export function sampleOf(api: Api, schema: unknown): unknown {
  return new Sampler(api).sample(schema)
}

/**
 * Walks the structure, and leaves scalars to openapi-sampler. The library's own walk fills a cycle with `{}` and
 * merges the samples of an `allOf` rather than its schemas, and neither satisfies real documents.
 */
export class Sampler {
  #count = 0

  constructor(
    private readonly api: Api,
    private readonly options: SamplerOptions = {},
  ) {}

  sample(schema: unknown, start: Start & { name?: string; trail?: string } = {}): unknown {
    const value = this.#value([schema], { name: 'id', trail: '', around: [], depth: 0, variant: 0, index: 0, ...start })
    return value === undefined ? {} : value
  }

  /** A value for which all `schemas` hold. `undefined` if it would have to contain itself. */
  #value(schemas: readonly unknown[], place: Place, decided: readonly Node[] = []): unknown {
    const { api } = this
    const { isValid, generator } = this.options
    this.#count++
    const nodes = schemas.map((schema) => api.resolve(schema))
    const parts = partsOf(this.api, schemas)
    if (place.given !== undefined) {
      const taken = this.#take(place.given, schemas, parts)
      if (taken instanceof Settled) return taken.value
      place = { ...place, given: taken }
    }
    const isFree = place.given === undefined
    const written =
      isFree && !isValid && schemas.length === 1
        ? [...new Set([nodeOf(schemas[0]), nodes[0]!].flatMap(examplesOf))]
        : []
    if (written.length > place.variant) return written[place.variant]
    if (isFree && nodes.some((node) => place.around.includes(node)) && !parts.some(isScalar)) return undefined

    const merged = merge(parts)
    const type = isFree ? typeOf(merged) : Array.isArray(place.given) ? 'array' : 'object'
    const holds = (value: unknown): boolean =>
      parts.every((part) => fits(api, value, part) && (!isValid || !part.format || isValid(part, value)))
    // The example of one part of an object says nothing of the properties of the others.
    const isComposed = parts.filter(({ properties }) => properties).length > 1
    const documented = [
      ...new Set([...(isComposed ? [] : parts.flatMap(examplesOf)), ...parts.flatMap(valuesOf)]),
    ].filter(
      (value) =>
        isFree &&
        value !== null &&
        holds(value) &&
        (!isValid ||
          typeof value !== 'object' ||
          (!generator && parts.every((part) => isValid(part, value))) ||
          isOpaque(merged)),
    )
    const open = parts.find((part) => this.#choicesOf(part).length > 0 && !decided.includes(part))
    const generated = isFree && !open ? generator?.scalars(merged, type, place, documented).find(holds) : undefined
    if (generated !== undefined) return generated
    const isBound = 'const' in merged || merged.enum !== undefined
    if (documented.length > (isBound ? 0 : place.variant)) return documented[place.variant] ?? documented[0]
    if (open) return this.#choose(open, schemas, parts, place, [...decided, open])

    const inside = { ...place, around: [...place.around, ...nodes], depth: place.depth + 1 }
    if (type === 'object') return this.#object(parts, merged, inside)
    if (type === 'array') return this.#array(parts, merged, inside)
    if (type === 'integer' || type === 'number') return sampleNumber(merged, type, place.variant)
    if (type === 'boolean') return place.variant % 2 === 0
    if (type === 'null' || merged.const === null || (type === undefined && place.depth === 0)) return null
    return sampleString(merged, place.name, place.variant, place.index)
  }

  /** A given value as it is, or what is to be completed of it. */
  #take(given: unknown, schemas: readonly unknown[], parts: readonly Node[]): unknown {
    if (given instanceof Settled) return given
    const isStructure = typeof given === 'object' && given !== null
    if (!this.options.isLenient) return isStructure ? given : new Settled(given)
    const type = typeOf(merge(parts))
    if (isStructure)
      return type === undefined || type === (Array.isArray(given) ? 'array' : 'object') ? given : undefined
    // A key is text in a path, and may be a number in a body.
    const readings = [
      given,
      ...(given === null || given === ''
        ? []
        : [String(given), typeof given === 'string' ? numberOf(given) : Number(given)]),
    ]
    const fitting = readings.find(
      (value) => !Number.isNaN(value) && schemas.every((schema) => this.options.isValid!(schema, value)),
    )
    if (fitting !== undefined) return new Settled(fitting)
    // A request names by its key what an answer shows whole.
    const key =
      given === null
        ? undefined
        : (typeof given === 'string' ? ['login', 'name', 'id'] : ['id']).find((name) =>
            own(propertiesOf(this.api, schemas[0]), name),
          )
    return key && { [key]: given }
  }

  #choicesOf(node: Node): unknown[] {
    return discriminatorOf(this.api, node)?.variants.map(({ schema }) => schema) ?? listOf(node.oneOf ?? node.anyOf)
  }

  /** The sample of the first choice that, for a `oneOf`, is not also a sample of another. */
  #choose(
    node: Node,
    schemas: readonly unknown[],
    parts: readonly Node[],
    place: Place,
    decided: readonly Node[],
  ): unknown {
    const { api } = this
    const discriminator = discriminatorOf(api, node)
    const choices = this.#choicesOf(node)
    const namesOf = (choice: unknown): unknown[] =>
      discriminator?.variants.find(({ schema }) => schema === choice)?.values ?? []
    const given = nodeOf(place.given)
    const affinity = (choice: unknown): number => {
      if (discriminator && namesOf(choice).includes(given[discriminator.property])) return Infinity
      // The last heir in a line of them, which is the schema that was asked for.
      if (parts.includes(api.resolve(choice))) return 1e6 - parts.indexOf(api.resolve(choice))
      const properties = Object.keys(given).length > 0 ? propertiesOf(api, choice) : {}
      const score = ([name, value]: [string, unknown]): number =>
        !Object.hasOwn(properties, name)
          ? 0
          : typeof value === 'object' || fits(api, value, properties[name])
            ? 1
            : -100
      return Object.entries(given).reduce((sum, entry) => sum + score(entry), 0)
    }
    const turn = (this.options.firstChoice ?? 0) + (discriminator && this.options.generator ? place.variant : 0)
    const inOrder = choices
      .map((_, index) => choices[(index + turn) % choices.length])
      .map((choice) => ({ choice, rank: affinity(choice) }))
      .sort((a, b) => Number(b.rank > a.rank) - Number(b.rank < a.rank))
    let fallback: unknown
    for (const { choice } of inOrder) {
      const [name] = namesOf(choice)
      const naming = name === undefined ? [] : [{ properties: { [discriminator!.property]: { enum: [name] } } }]
      const value = this.#value(
        [
          ...schemas,
          choice,
          ...(isRecord(place.given) && discriminator && discriminator.property in given ? [] : naming),
        ],
        place,
        decided,
      )
      if (fallback === undefined || fallback === null) fallback = value === undefined ? fallback : value
      if (
        value === undefined ||
        value === null ||
        (place.given !== undefined && !discriminator && !fits(api, value, choice))
      )
        continue
      const rivals = node.oneOf && !node.discriminator ? choices.filter((other) => other !== choice) : []
      if (this.#count > FULL_VALUES || !rivals.some((other) => fits(api, value, other))) return value
    }
    return fallback
  }

  #object(parts: readonly Node[], { minProperties = 0, maxProperties = Infinity }: Node, place: Place): unknown {
    const { generator, isLenient, isMinimal } = this.options
    const given = nodeOf(place.given)
    const required = parts.flatMap((part) => listOf(part.required).map(String))
    const declared = parts.flatMap(({ properties }) => Object.keys(nodeOf(properties)))
    const hasOthers = parts.some(({ additionalProperties }) => isRecord(additionalProperties))
    const takesAny = !isLenient || (declared.length === 0 && place.depth > 1) || hasOthers
    const names = new Set([...declared, ...required, ...(takesAny ? Object.keys(given) : [])])
    const fewest = Math.max(
      Number(minProperties),
      Number(declared.length === 0 && hasOthers && !place.given && !isMinimal),
    )
    while (names.size < fewest) names.add(`property${names.size + 1}`)

    const entries: [string, unknown][] = []
    let room =
      Number(maxProperties) - new Set([...required, ...Object.keys(given).filter((name) => names.has(name))]).size
    for (const name of names) {
      const schemas = parts.flatMap((part) => own(nodeOf(part.properties), name) ?? part.additionalProperties ?? [])
      const inner = { ...place, name, trail: `${place.trail}/${name}`, given: own(given, name) }
      // The given items of a list are different things.
      if (name === 'id' && place.given !== undefined) inner.variant ||= place.index
      const isKept = inner.given !== undefined && !isLenient
      const isNeeded = required.includes(name) || entries.length < Number(minProperties)
      const isOptional = !isNeeded && inner.given === undefined
      if (isOptional && (room <= 0 || isMinimal || place.depth > FULL_DEPTH || this.#count > FULL_VALUES)) continue
      const described = partsOf(this.api, schemas)
      if (
        !isKept &&
        (described.some(({ writeOnly }) => writeOnly === true) || (schemas.includes(false) && !required.includes(name)))
      )
        continue
      const mayBeNull = (): boolean =>
        schemas.length > 0 &&
        schemas.every(
          (schema) => this.options.isValid?.(schema, null) ?? [nodeOf(schema), ...described].some(isNullable),
        )
      const treatment = inner.given === undefined ? generator?.treat(name, described, isNeeded, place) : undefined
      if (treatment === 'omit' || (inner.given === null && isLenient && !isNeeded && !mayBeNull())) continue
      const value = treatment === 'null' && mayBeNull() ? null : this.#value(schemas.filter(isRecord), inner)
      if (value !== undefined) entries.push([name, value])
      else if (required.includes(name) && !mayBeNull()) return undefined
      else if (required.includes(name)) entries.push([name, null])
      if (isOptional) room--
    }
    const value = Object.fromEntries(entries)
    return spelledLike(value, value, given)
  }

  #array(parts: readonly Node[], { minItems = 0, maxItems = Infinity, ...merged }: Node, place: Place): unknown {
    const { generator, isMinimal } = this.options
    const given = Array.isArray(place.given) ? (place.given as unknown[]) : undefined
    const tuple = listOf(merged.prefixItems ?? merged.items)
    const items = parts.flatMap((part) => [part.items, part.contains].filter(isRecord))
    const usual = isMinimal ? Number(merged.contains !== undefined) : (generator?.lengthOfList(place) ?? 1)
    const wanted = tuple.length || (items.length > 0 && place.depth <= FULL_DEPTH ? usual : 0)
    const length = given?.length ?? Math.min(Math.max(Number(minItems), wanted), Number(maxItems))
    const variantOf = (index: number): number =>
      generator ? place.variant * 3 + index : merged.uniqueItems ? index : 0
    const values = Array.from({ length }, (_, index) =>
      this.#value(index < tuple.length ? [tuple[index]] : items, {
        ...place,
        index,
        variant: variantOf(index),
        given: given?.[index],
      }),
    )
    if (values.includes(undefined)) return minItems === 0 ? [] : undefined
    const isNew = (value: unknown, index: number): boolean =>
      index < Number(minItems) || values.indexOf(value) === index
    return given ? spelledLike(values, given) : values.filter(isNew)
  }
}
