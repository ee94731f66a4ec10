import { sample } from 'openapi-sampler'
import { getOrCreate } from '../../../basics/once'
import { nodeOf, type Api } from '../api'
import { sampleOf } from './sampler'

const views = new WeakMap<object, object>()

/** The library fails on a bound of 2^63 for a length. A view, since a copy would parse all of a large document. */
function withDoubleLengths<T>(value: T): T {
  if (typeof value !== 'object' || value === null) return value
  const get = (target: object, key: string | symbol): unknown => {
    const member: unknown = Reflect.get(target, key)
    return typeof member === 'bigint' && /^max(Items|Length|Properties)$/.test(String(key))
      ? Number(member)
      : withDoubleLengths(member)
  }
  return getOrCreate(views, value, () => new Proxy(value, { get })) as T
}

/** A sample, or else `example`, as the XML that the schema describes. */
export function xmlOf(api: Api, schema: unknown, example: unknown): string {
  const node = api.resolve(schema)
  const name = String(nodeOf(schema).$ref ?? 'root').replace(/.*\//, '')
  const source = example === undefined ? schema : { ...node, xml: { name, ...nodeOf(node.xml) }, example }
  const isEmpty = example === undefined && sampleOf(api, schema) === null
  const options = { skipWriteOnly: true, quiet: true, format: 'xml' } as const
  return isEmpty ? '' : String(sample(withDoubleLengths(source as object), options, withDoubleLengths(api.root)))
}
