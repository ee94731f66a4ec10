import Ajv07, { type AnySchemaObject, type ErrorObject, type Options } from 'ajv'
import Ajv04 from 'ajv-draft-04'
import addFormats from 'ajv-formats'
import Ajv2019 from 'ajv/dist/2019.js'
import Ajv2020 from 'ajv/dist/2020.js'
import { isRecord, mapValues } from '../basics/json'

export interface Violation {
  /** A JSON pointer into the value; empty for the value as a whole. */
  pointer: string
  message: string
}

export type Validator = (value: unknown) => Violation[]
export type Draft = '04' | '07' | '2019-09' | '2020-12'

export interface SchemaSource {
  /** The schema's own address, against which its references are resolved. */
  id?: string
  /** Gives the schema at an address that a `$ref` names. */
  read?(id: string): unknown
  /** The draft of a schema that has no `$schema`. */
  draft?: Draft
}

const OPTIONS: Options = {
  strict: false,
  logger: false,
  meta: false,
  validateSchema: false,
  ownProperties: true,
  unicodeRegExp: false,
}
const VALIDATORS = { '04': Ajv04, '07': Ajv07, '2019-09': Ajv2019, '2020-12': Ajv2020 }

export function createAjv(draft: Draft, options?: Options): Ajv07 {
  const ajv = new VALIDATORS[draft]({ ...OPTIONS, ...options }) as Ajv07
  addFormats(ajv, { keywords: false })
  // Older schemas name themselves with `id`, which the later drafts would refuse.
  return draft === '04' ? ajv : ajv.removeKeyword('id')
}

export function compileJsonSchema(
  source: unknown,
  { id = 'file:///schema', read, draft }: SchemaSource = {},
): Validator {
  if (typeof source !== 'boolean' && !isRecord(source)) throw new Error('A JSON Schema must be an object')
  const schema = withDoubles(source) as AnySchemaObject
  const ajv = createAjv(draftOf(schema) ?? draft ?? guessDraft(schema))
  ajv.addSchema(schema, id)
  for (const asked = new Set<string>(); ;) {
    try {
      return toValidator(ajv.getSchema(id)!)
    } catch (error) {
      const missing = (error as { missingSchema?: string }).missingSchema
      if (!missing || !read || missing === id || asked.has(missing)) throw error
      asked.add(missing)
      ajv.addSchema(withDoubles(read(missing)) as AnySchemaObject, missing)
    }
  }
}

export function toValidator(validate: ((value: unknown) => unknown) & { errors?: ErrorObject[] | null }): Validator {
  return (value) => (validate(withDoubles(value)) ? [] : (validate.errors ?? []).map(toViolation))
}

function toViolation({ instancePath, message = 'is invalid', params }: ErrorObject): Violation {
  const detail: unknown = params.additionalProperty ?? params.allowedValues ?? params.allowedValue
  return { pointer: instancePath, message: detail === undefined ? message : `${message}: ${JSON.stringify(detail)}` }
}

function draftOf({ $schema }: AnySchemaObject): Draft | undefined {
  const name = /draft-0[3467]|2019-09|2020-12/.exec($schema ?? '')?.[0]
  if (name === undefined || name === '2019-09' || name === '2020-12') return name
  return name < 'draft-06' ? '04' : '07'
}

function guessDraft(schema: AnySchemaObject): Draft {
  const text = JSON.stringify(schema)
  if (/"exclusiveM(in|ax)imum":(true|false)/.test(text)) return '04'
  return text.includes('"prefixItems"') ? '2020-12' : '2019-09'
}

// ajv does not take a bigint for a number.
export function withDoubles(value: unknown): unknown {
  if (typeof value === 'bigint') return Number(value)
  if (Array.isArray(value)) return value.map(withDoubles)
  return isRecord(value) ? mapValues(value, withDoubles) : value
}
