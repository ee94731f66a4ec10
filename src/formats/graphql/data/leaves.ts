import type { GraphQLLeafType } from 'graphql'
import type { Json } from '../../../basics/json'
import { plausibleValues } from '../../openapi/live/value-generators'
import { hashOf } from '../../openapi/sample/scalar'
import { isEnum } from './kinds'

/** What the sampler is to make for a scalar, by the scalar's name. `name` stands in for that of the field. */
const SCALARS: [RegExp, { type: string; format?: string; name?: string }][] = [
  [/^boolean$/, { type: 'boolean' }],
  [/(int(eger)?|long|short|byte)\d*$|^int\d/, { type: 'integer' }],
  [/float|double|decimal|numeric|money|percent|latitude|longitude/, { type: 'number' }],
  [/datetime|timestamp|instant/, { type: 'string', format: 'date-time' }],
  [/date$/, { type: 'string', format: 'date' }],
  [/time(tz)?$/, { type: 'string', format: 'time' }],
  [/duration/, { type: 'string', format: 'duration' }],
  [/uuid|guid/, { type: 'string', format: 'uuid' }],
  [/email/, { type: 'string', format: 'email' }],
  [/ur[il]$/, { type: 'string', format: 'url' }],
  [/ipv6/, { type: 'string', format: 'ipv6' }],
  [/ipv4|ipaddress/, { type: 'string', format: 'ipv4' }],
  [/base64|bytes/, { type: 'string', format: 'byte' }],
  [/gitobjectid|sha$/, { type: 'string', name: 'sha' }],
  [/html|markdown/, { type: 'string', name: 'body' }],
  [/id$/, { type: 'string', name: 'id' }],
]
const ANY_JSON = /^(aws)?(json(b|object)?|object|map|any)$/

export interface LeafPlace {
  seed: number
  /** Such as `Dog.name`. */
  trail: string
  name: string
  /** Tells apart the objects of one type. Neighbours get different values. */
  variant: number
}

/** A believable value, which follows from its place alone. */
export function plausibleLeaf(type: GraphQLLeafType, { seed, trail, name, variant }: LeafPlace): Json {
  if (isEnum(type)) {
    const current = type.getValues().filter(({ deprecationReason }) => !deprecationReason)
    const values = current.length > 0 ? current : type.getValues()
    return values[(hashOf(`${seed} ${trail}`) + variant) % values.length]!.name
  }
  const scalar = type.name.toLowerCase().replaceAll('_', '')
  if (ANY_JSON.test(scalar)) return {}
  const recipe = SCALARS.find(([pattern]) => pattern.test(scalar))?.[1]
  const sample = (word: string): unknown[] => {
    const place = { name: word, trail, variant, around: [], depth: 1, index: 0 }
    return plausibleValues(`${seed} `).scalars({ format: recipe?.format }, recipe?.type ?? 'string', place, [])
  }
  // A scalar such as `PhoneNumber` says more than the name of its field, if the sampler knows the word.
  const ofScalar = recipe || scalar === 'string' ? [] : sample(scalar)
  return (ofScalar.length > 1 ? ofScalar : sample(recipe?.name ?? name))[0] as Json
}
