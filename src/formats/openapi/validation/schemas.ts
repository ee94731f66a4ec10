import { isRecord, mapValues } from '../../../basics/json'
import { getOrCreate } from '../../../basics/once'
import { createAjv, toValidator, withDoubles, type Validator } from '../../../languages/json-schema'
import { listOf, nodeOf, type Api, type Node } from '../api'
import { discriminatorOf } from '../discriminator'
import { flatten } from '../flatten'
import { regexOf } from '../pattern'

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

/** What the schemas around this one, which describe the same value, have settled. */
interface Around {
  /** The properties that they call absent, which this one cannot require. */
  skipped: readonly string[]
  /** Those whose discriminator has chosen. A variant often extends the schema that chose it. */
  decided: readonly Node[]
}

const ALONE: Around = { skipped: [], decided: [] }

/** Validates against the schemas of a document, in one direction. Each is compiled on its first use. */
export class Schemas {
  readonly #ajv = createAjv('2020-12', {
    allErrors: true,
    inlineRefs: false,
    multipleOfPrecision: 8,
    code: {
      optimize: false,
      regExp: Object.assign((pattern: string) => regexOf(pattern) ?? /(?!)/, { code: 'regexOf' }),
    },
  })
  readonly #ids = new Map<string, string>()
  readonly #serials = new Map<Node, number>()
  readonly #validators = new Map<unknown, Validator>()

  constructor(
    readonly api: Api,
    /** The properties that do not travel this way: `readOnly` for requests, `writeOnly` for responses. */
    private readonly absent: 'readOnly' | 'writeOnly',
  ) {
    // The library's own refuses localhost and private addresses.
    this.#ajv.addFormat('url', (text: string) => URL.canParse(text))
    this.#ajv.addKeyword({
      keyword: 'absent',
      validate: () => false,
      error: { message: `is ${absent}, and must be left out` },
      errors: false,
    })
  }

  validator(schema: unknown): Validator {
    return getOrCreate(this.#validators, schema, (): Validator => {
      const validate = toValidator(this.#ajv.compile(this.#convert(schema, ALONE) as object))
      // That a branch of `if` failed, as for `nullable`, only repeats the finding before it.
      return (value) => validate(value).filter(({ message }) => !/^must match "(then|else)"/.test(message))
    })
  }

  /** An OpenAPI schema as JSON Schema 2020-12. */
  #convert(value: unknown, { skipped: notRequired, decided }: Around): unknown {
    if (!isRecord(value)) return value !== false
    const skipped = [...new Set([...notRequired, ...this.#absentProperties(value, new Set())])]
    const isReference = typeof value.$ref === 'string'
    // Before 3.1, whatever stands beside a $ref is ignored.
    const schema = isReference && !this.api.isModern ? {} : this.#keywords(value, { skipped, decided })
    if (isReference) schema.$ref = this.#idOf(value.$ref as string, { skipped, decided })
    if (value.nullable !== true && value['x-nullable'] !== true) return schema
    return { if: { type: 'null' }, else: schema }
  }

  #keywords(node: Node, around: Around): Node {
    const { skipped } = around
    const schema: Node = {}
    const convert = (inner: unknown): unknown => this.#convert(inner, ALONE)
    for (const [key, value] of Object.entries(node)) {
      if (PLAIN.includes(key)) schema[key] = withDoubles(value)
      else if (ONE_SCHEMA.includes(key) && !Array.isArray(value)) schema[key] = convert(value)
      else if (key === 'prefixItems') schema.prefixItems = listOf(value).map(convert)
      else if (/^(all|any|one)Of$/.test(key) && (key === 'allOf' || !node.discriminator))
        schema[key] = listOf(value).map((part) => this.#convert(part, around))
      else if (SCHEMA_MAPS.includes(key)) schema[key] = mapValues(nodeOf(value), convert)
    }
    const types = [node.type].flat().filter((type) => TYPES.test(String(type)) && type !== null)
    if (types.length > 0) schema.type = types
    if (listOf(node.enum).length === 0) delete schema.enum
    if (typeof node.pattern === 'string' && regexOf(node.pattern)) schema.pattern = node.pattern
    if (Array.isArray(node.required)) schema.required = node.required.filter((name) => !skipped.includes(name))
    if (node.properties)
      schema.properties = mapValues(nodeOf(node.properties), (property) =>
        this.#isAbsent(property) ? { absent: true } : convert(property),
      )
    if (node.discriminator && !around.decided.includes(node))
      schema.allOf = [...listOf(schema.allOf), this.#choice(node, { skipped, decided: [...around.decided, node] })]
    for (const [exclusive, bound] of [
      ['exclusiveMinimum', 'minimum'],
      ['exclusiveMaximum', 'maximum'],
    ] as const) {
      const limit = node[exclusive] === true ? node[bound] : node[exclusive]
      if (typeof limit === 'number') schema[exclusive] = limit
    }
    return schema
  }

  /** The variant that a value names. Where it names none and there is no default, any will do, since they may well overlap. */
  #choice(node: Node, around: Around): unknown {
    const { property = '', variants = [], isClosed, fallback } = discriminatorOf(this.api, node) ?? {}
    const naming = (values: readonly unknown[]): Node => ({
      type: 'object',
      required: [property],
      properties: { [property]: { enum: values } },
    })
    const named = variants.filter(({ values }) => values.length > 0)
    const all = named.flatMap(({ values }) => values)
    const unnamed = variants.filter(({ values }) => values.length === 0).map(({ schema }) => schema)
    const listed = (fallback ? [fallback, ...unnamed] : listOf(node.oneOf ?? node.anyOf)).map((part) =>
      this.#convert(part, around),
    )
    const any = {
      ...(listed.length > 0 && { anyOf: listed }),
      ...(isClosed && all.length > 0 && { properties: { [property]: { enum: all } } }),
    }
    if (all.length === 0) return any
    const cases = named.map(({ values, schema }) => ({
      if: { not: naming(values) },
      else: this.#convert(schema, around),
    }))
    return { allOf: [...cases, { if: naming(all), else: any }] }
  }

  #idOf(reference: string, { skipped, decided }: Around): string {
    const target = this.api.target(reference)
    const own = this.#absentProperties(target, new Set())
    const inherited = skipped.filter((name) => !own.includes(name))
    const key = JSON.stringify([
      reference,
      inherited,
      decided.map((node) => getOrCreate(this.#serials, node, () => this.#serials.size)),
    ])
    const known = this.#ids.get(key)
    if (known) return known
    const id = `schema:${this.#ids.size}`
    this.#ids.set(key, id)
    this.#ajv.addSchema({ allOf: [this.#convert(target, { skipped: inherited, decided })] }, id)
    return id
  }

  #isAbsent(property: unknown): boolean {
    const stated = nodeOf(property)[this.absent] ?? flatten(this.api, property)[this.absent]
    return stated === true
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
