import { sample } from 'openapi-sampler'
import type { Api } from './api'

/** A value that fits a schema, the same each time. */
export function sampleOf(api: Api, schema: unknown, asXml: boolean = false): unknown {
  return sample(
    schema as object,
    { skipWriteOnly: true, quiet: true, enablePatterns: true, format: asXml ? 'xml' : 'json' },
    api.root,
  )
}
