import { isRecord } from '../../basics/json'
import type { Field } from '../../load/field'
import type { MappingContext } from './context'
import type { MAPPING_KEYS, REQUEST_KEYS, RESPONSE_KEYS } from './keys'
import { plainTemplate } from './plain-template'

// These are lists of what is allowed, so a mapping with a new key is compiled at load until the key is added here.
const OF_A_MAPPING: (typeof MAPPING_KEYS)[number][] = [
  'name',
  'request',
  'exact',
  'test',
  'times',
  'per',
  'when',
  'set',
  'contract',
  'response',
  'responses',
]
const OF_A_REQUEST: (typeof REQUEST_KEYS)[number][] = [
  'method',
  'path',
  'uri',
  'query',
  'headers',
  'header',
  'cookies',
  'form',
  'content',
  'body',
  'json',
  'graphql',
]
const OF_A_RESPONSE: (typeof RESPONSE_KEYS)[number][] = [
  'status',
  'statusText',
  'headers',
  'header',
  'delay',
  'template',
  'echo',
  'fill',
  'json',
  'body',
  'base64',
  'fault',
  'passthrough',
  'proxy',
]

/**
 * Whether a mapping compiles from its own text alone. It names no file, which could change, and it needs no further module,
 * which could be missing. It has no stream either, for which a host would have to prepare.
 */
export function isSelfContained(entry: Field, context: MappingContext): boolean {
  const hasOnly = (keys: readonly string[], field: Field | undefined): boolean =>
    !field?.isMap || field.keys().every((key) => keys.includes(key))
  const isPlain = (value: unknown): boolean =>
    typeof value === 'string'
      ? !value.includes('{{') || plainTemplate(value, context) !== undefined
      : !(isRecord(value) || Array.isArray(value)) || Object.entries(value).flat().every(isPlain)
  const responses = entry.get('responses')?.oneOrMany() ?? [entry.get('response')]
  return (
    hasOnly(OF_A_MAPPING, entry) &&
    hasOnly(OF_A_REQUEST, entry.get('request')) &&
    responses.every((response) => hasOnly(OF_A_RESPONSE, response)) &&
    isPlain(entry.raw)
  )
}
