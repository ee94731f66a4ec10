import { numberOf, parseJson } from '../../../basics/json'
import { getOrCreate } from '../../../basics/once'
import { listOf, nodeOf, type Api, type Node } from '../api'
import { flatten, itemsOf, propertiesOf, propertyOf, typesOf } from '../flatten'

/** `items` is the value split at the commas that were sent unescaped, where that is known. */
export type Pairs = readonly (readonly [name: string, value: string, items?: readonly string[]])[]

type Deep = [keys: string[], value: string]

const DEEPEST = 32
const DELIMITERS: Record<string, string> = { spaceDelimited: ' ', ssv: ' ', pipeDelimited: '|', pipes: '|', tsv: '\t' }

/**
 * Reads text as the values that schemas describe. Where a schema allows text as well as another type, `7` could be either,
 * so there is a reader for each.
 */
export class TextReader {
  constructor(
    readonly api: Api,
    private readonly prefersText: boolean,
  ) {}

  /** What does not convert stays text, and so fails its schema. */
  coerce(text: string, schema: unknown): unknown {
    const types = this.#typesOf(schema)
    if ((types.includes('integer') || types.includes('number')) && /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i.test(text))
      return numberOf(text)
    if (types.includes('boolean') && /^(true|false)$/.test(text)) return text === 'true'
    if (types.includes('null') && /^(null)?$/.test(text)) return null
    return types.includes('object') || types.includes('array') ? (parseJson(text) ?? text) : text
  }

  /** The value of a parameter among `pairs`, read by its style. `undefined` if it is not there. */
  parameter(parameter: Node, pairs: Pairs, schema: unknown): unknown {
    const { api } = this
    const name = String(parameter.name)
    const style = String(
      parameter.style ??
        parameter.collectionFormat ??
        (api.isSwagger ? 'csv' : /query|cookie|formData/.test(String(parameter.in)) ? 'form' : 'simple'),
    )
    const explodes = Boolean(parameter.explode ?? /^(form|multi|cookie)$/.test(style))
    const repeats = explodes && /^(form|multi|cookie|\w+Delimited)$/.test(style)
    const values = pairs.filter(([key]) => key === name).map(([, value]) => value)
    const types = values.length > 1 ? typesOf(api, schema) : this.#typesOf(schema)
    const toObject = (entries: Pairs): unknown =>
      entries.length === 0
        ? undefined
        : this.#deep(
            entries.map(([key, value]): Deep => [[key], value]),
            schema,
          )

    const inside = style === 'deepObject' ? pairs.filter(([key]) => key.startsWith(`${name}[`)) : []
    if (inside.length > 0)
      return this.#deep(
        inside.map(([key, value]): Deep => [key.slice(name.length + 1, -1).split('][', DEEPEST), value]),
        schema,
      )
    const properties = propertiesOf(api, schema)
    // A property may bear the name of its object.
    const isSpread = values.length === 0 || (Object.hasOwn(properties, name) && !values[0]!.startsWith('{'))
    if (types.includes('object') && repeats && isSpread) {
      const isFreeForm = Object.keys(properties).length === 0 || Boolean(flatten(api, schema).additionalProperties)
      return toObject(pairs.filter(([key]) => isFreeForm || Object.hasOwn(properties, key)))
    }
    if (values.length === 0) return undefined

    if (style === 'deepObject' && types.join() === 'object') return values[0]

    const asSent = pairs.filter(([key]) => key === name).map(([, , items]) => items)
    const texts = values.map((value) => withoutPrefix(value, name, style, explodes))
    const separator = explodes && style === 'label' ? '.' : explodes && style === 'matrix' ? ';' : DELIMITERS[style]
    const pieces = repeats
      ? texts
      : texts.flatMap((text, index) =>
          text === ''
            ? []
            : ((separator === undefined ? asSent[index] : undefined) ??
              text.split(separator ?? (parameter.in === 'header' ? /\s*,\s*/ : ','))),
        )
    if (types.includes('array')) {
      const tuple = listOf(flatten(api, schema).prefixItems)
      const items = itemsOf(api, schema)
      // In Swagger 2 an inner list has a format of its own.
      const { type, collectionFormat } = nodeOf(api.isSwagger ? items : undefined)
      return pieces.map((piece, index) =>
        type === 'array'
          ? this.parameter({ name, collectionFormat }, [[name, piece]], items)
          : this.coerce(piece, tuple[index] ?? items),
      )
    }
    if (!types.includes('object') || texts[0]!.startsWith('{') || repeats) return this.coerce(texts[0]!, schema)
    return toObject(
      explodes
        ? pieces.map((piece) => [...piece.split(/=(.*)/s, 2), ''] as unknown as [string, string])
        : pieces.flatMap((key, index) => (index % 2 ? [] : [[key, pieces[index + 1] ?? ''] as const])),
    )
  }

  #typesOf(schema: unknown): unknown[] {
    const types = typesOf(this.api, schema)
    if (!this.prefersText) return types
    return types.includes('string')
      ? ['string']
      : types.some((type) => /number|integer|boolean/.test(String(type)))
        ? types.filter((type) => type !== 'array')
        : types
  }

  /** Reads `a[b][c]=1`, and the lists `a[0]=1` and `a[]=1`. */
  #deep(entries: readonly Deep[], schema: unknown): unknown {
    const items = itemsOf(this.api, schema)
    if (entries.every(([keys]) => keys.length === 0)) {
      const isOne =
        entries.length === 1 && (!items || (this.prefersText && typesOf(this.api, schema).includes('string')))
      return isOne ? this.coerce(entries[0]![1], schema) : entries.map(([, text]) => this.coerce(text, items ?? schema))
    }
    const groups = new Map<string, Deep[]>()
    for (const [index, [[key = '', ...rest], text]] of entries.entries())
      getOrCreate(groups, key || `[${index}]`, () => []).push([rest, text])
    if (items) return [...groups.values()].map((group) => this.#deep(group, items))
    return Object.fromEntries(
      [...groups].map(([key, group]) => [key, this.#deep(group, propertyOf(this.api, schema, key))]),
    )
  }
}

function withoutPrefix(text: string, name: string, style: string, explodes: boolean): string {
  if (style !== 'matrix') return style === 'label' ? text.replace(/^\./, '') : text
  const withoutName = (part: string): string =>
    part === name || part.startsWith(`${name}=`) ? part.slice(name.length + 1) : part
  const rest = text.replace(/^;/, '')
  return explodes ? rest.split(';').map(withoutName).join(';') : withoutName(rest)
}
