import { isRecord, mapValues } from '../../basics/json'
import { getOrCreate } from '../../basics/once'
import { createAjv, toValidator, withDoubles, type Validator } from '../../languages/json-schema'
import { listOf, nodeOf, type Api, type Node } from './api'

const ONE_SCHEMA = [
  'items',
  'additionalProperties',
  'not',
  'if',
  'then',
  'else',
  'contains',
  'propertyNames',
  'unevaluatedProperties',
  'unevaluatedItems',
]
const SCHEMA_LISTS = ['anyOf', 'oneOf', 'prefixItems']
const SCHEMA_MAPS = ['patternProperties', 'dependentSchemas']
const PLAIN = [
  'enum',
  'const',
  'format',
  'minimum',
  'maximum',
  'multipleOf',
  'minLength',
  'maxLength',
  'minItems',
  'maxItems',
  'uniqueItems',
  'minProperties',
  'maxProperties',
  'minContains',
  'maxContains',
  'dependentRequired',
]
const TYPES = /^(string|number|integer|boolean|array|object|null)$/

/** Validates against the schemas of a document, in one direction. Each is compiled on its first use. */
export class Schemas {
  readonly #ajv = createAjv('2020-12', {
    allErrors: true,
    inlineRefs: false,
    multipleOfPrecision: 8,
    code: { optimize: false },
  })
  readonly #ids = new Map<string, string>()
  readonly #validators = new Map<unknown, Validator>()

  constructor(
    private readonly api: Api,
    /** The properties that do not travel this way: `readOnly` for requests, `writeOnly` for responses. */
    private readonly absent: 'readOnly' | 'writeOnly',
  ) {
    this.#ajv.addKeyword({
      keyword: 'absent',
      validate: () => false,
      error: { message: `is ${absent}, and must be left out` },
      errors: false,
    })
  }

  validator(schema: unknown): Validator {
    return getOrCreate(this.#validators, schema, (): Validator => {
      const validate = toValidator(this.#ajv.compile(this.#convert(schema, []) as object))
      // That a branch of `if` failed, as for `nullable`, only repeats the finding before it.
      return (value) => validate(value).filter(({ message }) => !/^must match "(then|else)"/.test(message))
    })
  }

  /** An OpenAPI schema as JSON Schema 2020-12. `notRequired` are the absent properties of the `allOf` that it is in. */
  #convert(value: unknown, notRequired: readonly string[]): unknown {
    if (!isRecord(value)) return value !== false
    const skipped = [...new Set([...notRequired, ...this.#absentProperties(value, new Set())])]
    const isReference = typeof value.$ref === 'string'
    // Before 3.1, whatever stands beside a $ref is ignored.
    const schema = isReference && !this.api.isModern ? {} : this.#keywords(value, skipped)
    if (isReference) schema.$ref = this.#idOf(value.$ref as string, skipped)
    if (value.nullable !== true && value['x-nullable'] !== true) return schema
    return { if: { type: 'null' }, else: schema }
  }

  #keywords(node: Node, skipped: readonly string[]): Node {
    const schema: Node = {}
    const convert = (inner: unknown): unknown => this.#convert(inner, [])
    for (const [key, value] of Object.entries(node)) {
      if (PLAIN.includes(key)) schema[key] = withDoubles(value)
      else if (ONE_SCHEMA.includes(key) && !Array.isArray(value)) schema[key] = convert(value)
      else if (SCHEMA_LISTS.includes(key)) schema[key] = listOf(value).map(convert)
      else if (SCHEMA_MAPS.includes(key)) schema[key] = mapValues(nodeOf(value), convert)
    }
    const types = [node.type].flat().filter((type) => TYPES.test(String(type)) && type !== null)
    if (types.length > 0) schema.type = types
    if (listOf(node.enum).length === 0) delete schema.enum
    if (typeof node.pattern === 'string' && isRegex(node.pattern)) schema.pattern = node.pattern
    if (node.allOf) schema.allOf = listOf(node.allOf).map((part) => this.#convert(part, skipped))
    if (Array.isArray(node.required)) schema.required = node.required.filter((name) => !skipped.includes(name))
    if (node.properties)
      schema.properties = mapValues(nodeOf(node.properties), (property) =>
        this.#isAbsent(property) ? { absent: true } : convert(property),
      )
    // With a discriminator the alternatives are told apart by a name, and may well overlap.
    if (node.discriminator && schema.oneOf) [schema.anyOf, schema.oneOf] = [schema.oneOf, undefined]
    for (const [exclusive, bound] of [
      ['exclusiveMinimum', 'minimum'],
      ['exclusiveMaximum', 'maximum'],
    ] as const) {
      const limit = node[exclusive] === true ? node[bound] : node[exclusive]
      if (typeof limit === 'number') schema[exclusive] = limit
    }
    return schema
  }

  #idOf(reference: string, skipped: readonly string[]): string {
    const target = this.api.target(reference)
    const own = this.#absentProperties(target, new Set())
    const inherited = skipped.filter((name) => !own.includes(name))
    const key = JSON.stringify([reference, inherited])
    const known = this.#ids.get(key)
    if (known) return known
    const id = `schema:${this.#ids.size}`
    this.#ids.set(key, id)
    this.#ajv.addSchema({ allOf: [this.#convert(target, inherited)] }, id)
    return id
  }

  #isAbsent(property: unknown): boolean {
    return nodeOf(property)[this.absent] === true || this.api.resolve(property)[this.absent] === true
  }

  #absentProperties(value: unknown, seen: Set<Node>): string[] {
    const node = this.api.resolve(value)
    if (seen.has(node)) return []
    seen.add(node)
    const direct = Object.entries(nodeOf(node.properties)).flatMap(([name, property]) =>
      this.#isAbsent(property) ? [name] : [],
    )
    return [...direct, ...listOf(node.allOf).flatMap((part) => this.#absentProperties(part, seen))]
  }
}

// A pattern in another language's syntax cannot be checked.
function isRegex(pattern: string): boolean {
  try {
    return !pattern.includes('\\p{') && Boolean(new RegExp(pattern))
  } catch {
    return false
  }
}
