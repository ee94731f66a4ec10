import { parseJson } from '../../basics/json'
import { essenceOf, isJsonType } from '../../basics/media-type'
import { entriesOf, listOf, nodeOf, type Api, type Node, type Operation } from './api'
import { isInOtherFile } from './references'

/** One media type of a response or a request body, the same for Swagger 2 and OpenAPI 3. */
export interface Content {
  type: string
  schema?: unknown
  /** Of each item, where the body is a row of them. */
  itemSchema?: unknown
  /** How the properties of a form are written. */
  encoding?: unknown
  /** By name. An unnamed example has the empty name. */
  examples: Map<string, () => unknown>
}

export interface DocumentedResponse {
  /** Such as `200`, `4XX` or `default`. */
  code: string
  headers: [name: string, header: Node][]
  contents: Content[]
}

/** Successes first, then `default`, then the rest. */
export function responsesOf(api: Api, { node }: Operation): DocumentedResponse[] {
  const rank = ([code]: [string, unknown]): number => (code.startsWith('2') ? 0 : code === 'default' ? 1 : 2)
  return entriesOf(api.resolve(api.resolve(node).responses))
    .filter(([code]) => !code.startsWith('1'))
    .sort((a, b) => rank(a) - rank(b))
    .map(([code, value]) => {
      const response = api.resolve(value)
      const headers = Object.entries(api.resolve(response.headers)).filter(
        ([name]) => !/^content-(type|length|encoding)$/i.test(name),
      )
      return {
        code,
        headers: headers.map(([name, header]) => [name, api.resolve(header)]),
        contents: api.isSwagger
          ? swaggerContents(response, listOf(node.produces ?? api.root.produces))
          : contentsOf(api, response.content),
      }
    })
}

export function contentsOf(api: Api, content: unknown): Content[] {
  return Object.entries(api.resolve(content)).map(([type, value]) => {
    const media = api.resolve(value)
    const { schema, itemSchema, encoding } = media
    return { type, schema, itemSchema, encoding, examples: examplesOf(api, media, type) }
  })
}

/** Those of a media type, a parameter or a header. */
export function examplesOf(api: Api, owner: Node, type: string): Content['examples'] {
  const examples: Content['examples'] = new Map(
    'example' in owner ? [['', (): unknown => linked(api, owner.example)]] : [],
  )
  for (const [name, example] of Object.entries(api.resolve(owner.examples)))
    if (!('externalValue' in nodeOf(example)) || 'dataValue' in nodeOf(example))
      examples.set(name, () => linked(api, valueOfExample(api.resolve(example), type)))
  return examples
}

/** A value is meant literally. But one that is only a `$ref` to an example or a file, as in GitHub's document, means that. */
function linked(api: Api, value: unknown): unknown {
  const { $ref, ...rest } = nodeOf(value)
  if (typeof $ref !== 'string' || Object.keys(rest).length > 0) return value
  if (/^#.*\/components\/examples\/[^/]+$/.test($ref)) return valueOfExample(api.resolve(value), 'application/json')
  return isInOtherFile($ref) || $ref.startsWith('#/components/examples/') ? api.target($ref) : value
}

function valueOfExample({ value, dataValue, serializedValue }: Node, type: string): unknown {
  if (typeof serializedValue !== 'string') return dataValue === undefined ? value : dataValue
  return isJsonType(type) ? (dataValue ?? parseJson(serializedValue)) : serializedValue
}

function swaggerContents({ schema, examples }: Node, produces: unknown[]): Content[] {
  const byType = nodeOf(examples)
  const listed = schema === undefined ? [] : produces.length > 0 ? produces.map(String) : ['application/json']
  return [...new Set([...Object.keys(byType).filter((type) => type.includes('/')), ...listed])].map((type) => ({
    type,
    schema,
    examples: new Map(type in byType ? [['', (): unknown => byType[type]]] : []),
  }))
}

export function responseFor(responses: readonly DocumentedResponse[], status: number): DocumentedResponse | undefined {
  const codes = [String(status), `${Math.floor(status / 100)}XX`, 'DEFAULT']
  return codes.map((wanted) => responses.find(({ code }) => code.toUpperCase() === wanted)).find(Boolean)
}

function covers(range: string, type: string): boolean {
  return range === type || range === '*/*' || (range.endsWith('/*') && type.startsWith(range.slice(0, -1)))
}

/** The content that describes a body of `contentType`, the most exact first. */
export function contentFor(contents: readonly Content[], contentType: string): Content | undefined {
  const fitting = contents.filter(({ type }) => covers(essenceOf(type), essenceOf(contentType)))
  return fitting.sort((a, b) => a.type.split('*').length - b.type.split('*').length)[0]
}

/** The content that an `Accept` header likes best. Among equals, JSON. */
export function negotiate(contents: readonly Content[], accept: string): Content | undefined {
  const ranges = accept
    .split(',')
    .map((range) => ({ range: essenceOf(range), quality: Number(/;\s*q=([\d.]+)/.exec(range)?.[1] ?? 1) }))
  const exactness = (range: string): number => 3 - range.split('*').length
  const scored = contents.map((content) => {
    const type = essenceOf(content.type)
    const isMeant = (range: string): boolean =>
      covers(range, type) ||
      covers(type, range) ||
      (isJsonType(range) && isJsonType(type) && [range, type].includes('application/json'))
    const best = ranges.filter(({ range }) => isMeant(range)).sort((a, b) => exactness(b.range) - exactness(a.range))[0]
    return {
      content,
      score: best?.quality
        ? best.quality * 1000 +
          exactness(best.range) * 0.2 +
          Number(isJsonType(type)) * 0.1 +
          Number(best.range === type) * 0.05
        : 0,
    }
  })
  return scored.filter(({ score }) => score > 0).sort((a, b) => b.score - a.score)[0]?.content
}
