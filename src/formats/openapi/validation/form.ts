import { own, parseJson } from '../../../basics/json'
import { isJsonType } from '../../../basics/media-type'
import { partText } from '../../../engine/multipart'
import type { RequestView } from '../../../engine/request-view'
import { nodeOf } from '../api'
import { flatten, itemsOf, propertiesOf, propertyOf, typesOf } from '../flatten'
import type { Content } from '../responses'
import type { Pairs, TextReader } from './parameters'

/** A file counts as a text of as many characters as it has bytes, unless its schema asks what is in it. */
export function fieldsOf({ form, parts }: RequestView, isRead: (name: string, type: string) => boolean): Pairs {
  return form.map(([name, value], index) => [
    name,
    typeof value === 'string' ? value : isRead(name, value.type) ? partText(parts[index]!) : '.'.repeat(value.size),
  ])
}

export function readForm(reader: TextReader, request: RequestView, { schema, encoding }: Content): unknown {
  const isRead = (name: string, partType: string): boolean => {
    const property = propertyOf(reader.api, schema, name)
    const types = typesOf(reader.api, property)
    if (types.includes('object') || types.includes('array')) return isJsonType(partType)
    const { format = 'binary', pattern, enum: values } = flatten(reader.api, property)
    return format !== 'binary' || (pattern ?? values) !== undefined || (types.length > 0 && !types.includes('string'))
  }
  return readFields(reader, fieldsOf(request, isRead), { schema, encoding })
}

/** Each property by its `encoding`, and without one in whichever of the usual ways it was sent. */
export function readFields(
  reader: TextReader,
  pairs: Pairs,
  { schema, encoding }: Pick<Content, 'schema' | 'encoding'>,
): unknown {
  const { api } = reader
  const properties = propertiesOf(api, schema)
  const nameOf = (key: string): string => (Object.hasOwn(properties, key) ? key : key.split('[', 1)[0]!)
  const names = new Set(pairs.map(([key]) => nameOf(key)))
  const fields = new Map<string, unknown>()
  const read = (name: string, among: Pairs): unknown => {
    const { style, explode, contentType } = nodeOf(own(nodeOf(encoding), name))
    const property = propertyOf(api, schema, name)
    const texts = among.filter(([key]) => key === name).map(([, text]) => text)
    // JSON is the default for objects, and so for a list of them.
    const isJson = isJsonType(String(contentType)) || typesOf(api, itemsOf(api, property)).includes('object')
    const json = texts.length === 1 && isJson ? parseJson(texts[0]!) : undefined
    const isList = typesOf(api, property).includes('array')
    if (json !== undefined && isList === Array.isArray(json)) return json
    const isDeep = texts.length === 0 && among.some(([key]) => key.startsWith(`${name}[`))
    const isRepeated = texts.length > 1 && !isList
    if (isRepeated) return texts.map((text) => reader.coerce(text, property))
    return reader.parameter({ name, style: isDeep ? 'deepObject' : (style ?? 'form'), explode }, among, property)
  }

  // An object may be spread over fields that bear the names of its own properties.
  for (const [name, property] of Object.entries(properties)) {
    const inner = names.has(name) ? {} : propertiesOf(api, property)
    const spread = pairs.filter(([key]) => Object.hasOwn(inner, key) && !Object.hasOwn(properties, key))
    if (spread.length > 0) fields.set(name, read(name, spread))
    for (const [key] of spread) names.delete(key)
  }
  for (const name of names) fields.set(name, read(name, pairs))
  return Object.fromEntries([...fields].filter(([, value]) => value !== undefined))
}
