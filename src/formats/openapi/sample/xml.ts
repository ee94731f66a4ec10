import { sample } from 'openapi-sampler'
import { nodeOf, type Api } from '../api'
import { sampleOf } from './sampler'

/** A sample, or else `example`, as the XML that the schema describes. */
export function xmlOf(api: Api, schema: unknown, example: unknown): string {
  const node = api.resolve(schema)
  const name = String(nodeOf(schema).$ref ?? 'root').replace(/.*\//, '')
  const source = example === undefined ? schema : { ...node, xml: { name, ...nodeOf(node.xml) }, example }
  const isEmpty = example === undefined && sampleOf(api, schema) === null
  return isEmpty ? '' : String(sample(source as object, { skipWriteOnly: true, quiet: true, format: 'xml' }, api.root))
}
