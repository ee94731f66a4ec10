import { numberOf, own, parseJson } from '../../basics/json'
import { getOrCreate } from '../../basics/once'
import { listOf, nodeOf, type Api, type Node } from './api'

type Pairs = readonly (readonly [string, string])[]

type Deep = [keys: string[], value: string]

const DEEPEST = 32
const DELIMITERS: Record<string, string> = { spaceDelimited: ' ', ssv: ' ', pipeDelimited: '|', pipes: '|', tsv: '\t' }

/** A schema with its `allOf` folded in, as far as reading text needs it. */
export function flatten(api: Api, schema: unknown, depth: number = 0): Node {
  const node = api.resolve(schema)
  const parts = depth > 8 ? [] : listOf(node.allOf).map((part) => flatten(api, part, depth + 1))
  return Object.assign({}, ...parts, node, {
    properties: Object.assign({}, ...[...parts, node].map(({ properties }) => properties)),
  }) as Node
}

function typesOf(api: Api, schema: unknown): unknown[] {
  const node = flatten(api, schema)
  return [node, ...listOf(node.oneOf ?? node.anyOf).map((part) => flatten(api, part))].flatMap(({ type }) => type ?? [])
}

/** Text as the type that its schema asks for. What does not convert stays text, and so fails that schema. */
export function coerce(api: Api, text: string, schema: unknown): unknown {
  const types = typesOf(api, schema)
  if ((types.includes('integer') || types.includes('number')) && /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i.test(text))
    return numberOf(text)
  if (types.includes('boolean') && /^(true|false)$/.test(text)) return text === 'true'
  return types.includes('object') ? (parseJson(text) ?? text) : text
}

/** Reads `a[b][c]=1`, and the lists `a[0]=1` and `a[]=1`. */
function readDeep(api: Api, entries: readonly Deep[], schema: unknown): unknown {
  const node = flatten(api, schema)
  const shapes = [node, ...listOf(node.oneOf ?? node.anyOf).map((part) => flatten(api, part))]
  const items = shapes.find((shape) => shape.items)?.items
  if (entries.every(([keys]) => keys.length === 0))
    return items ? entries.map(([, text]) => coerce(api, text, items)) : coerce(api, entries[0]![1], schema)

  const groups = new Map<string, Deep[]>()
  for (const [index, [[key = '', ...rest], text]] of entries.entries())
    getOrCreate(groups, key || `[${index}]`, () => []).push([rest, text])
  if (items) return [...groups.values()].map((group) => readDeep(api, group, items))
  const schemaOf = (key: string): unknown =>
    shapes.map((shape) => own(nodeOf(shape.properties), key) ?? shape.additionalProperties).find(Boolean)
  return Object.fromEntries([...groups].map(([key, group]) => [key, readDeep(api, group, schemaOf(key))]))
}

/** The value of a parameter among `pairs`, read by its style. `undefined` if it is not there. */
export function readParameter(api: Api, parameter: Node, pairs: Pairs, schema: unknown): unknown {
  const name = String(parameter.name)
  const style = String(
    parameter.style ??
      parameter.collectionFormat ??
      (api.isSwagger ? 'csv' : /query|cookie|formData/.test(String(parameter.in)) ? 'form' : 'simple'),
  )
  const explodes = parameter.explode ?? (style === 'form' || style === 'multi')
  const values = pairs.filter(([key]) => key === name).map(([, value]) => value)
  const types = typesOf(api, schema)
  const { items, properties, additionalProperties } = flatten(api, schema)
  const toObject = (entries: Pairs): unknown =>
    entries.length === 0
      ? undefined
      : Object.fromEntries(
          entries.map(([key, value]) => [key, coerce(api, value, nodeOf(properties)[key] ?? additionalProperties)]),
        )

  if (style === 'deepObject') {
    const inside = pairs.filter(([key]) => key.startsWith(`${name}[`))
    const entries = inside.map(([key, value]): Deep => [key.slice(name.length + 1, -1).split('][', DEEPEST), value])
    return entries.length === 0 ? undefined : readDeep(api, entries, schema)
  }
  if (types.includes('object') && style === 'form' && explodes && values.length === 0)
    return toObject(pairs.filter(([key]) => Object.hasOwn(nodeOf(properties), key)))
  if (values[0] === undefined) return undefined

  const text =
    style === 'label'
      ? values[0].replace(/^\./, '')
      : style === 'matrix'
        ? values[0].replace(/^;/, '').replaceAll(`${name}=`, '')
        : values[0]
  const delimiter =
    explodes && style === 'label'
      ? '.'
      : explodes && style === 'matrix'
        ? ';'
        : (DELIMITERS[style] ?? (parameter.in === 'header' ? /\s*,\s*/ : ','))
  const pieces = explodes && /^(form|multi|\w+Delimited)$/.test(style) ? values : text.split(delimiter)
  if (types.includes('array')) return pieces.map((piece) => coerce(api, piece, items))
  if (!types.includes('object') || text.startsWith('{')) return coerce(api, text, schema)
  return toObject(
    explodes
      ? pieces.map((piece) => piece.split(/=(.*)/s, 2) as [string, string])
      : pieces.flatMap((key, index) => (index % 2 ? [] : [[key, pieces[index + 1] ?? ''] as const])),
  )
}
