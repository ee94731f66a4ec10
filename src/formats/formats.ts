import { nearest } from '../basics/suggest'
import type { Field } from '../load/field'
import { onDemand } from '../load/on-demand'
import { asDatabase, foreignDocument } from './foreign'
import { has } from './has-key'
import type { Format, FormatContext } from './format'
import { isSchema, isSdlFile, SDL_EXTENSIONS } from './graphql/recognition'
import * as mappingFormat from './mapping'
import { MAPPING_KEYS, ROOT_KEYS } from './mapping/keys'
import { isNockFixture } from './nock/recognition'
import { collectionIn } from './postman/recognition'
import { holdsStubs } from './wiremock/recognition'

const stepsFormat = onDemand(() => import('./steps'))
export const wiremockFormat = onDemand(() => import('./wiremock'))
const openapiFormat = onDemand(() => import('./openapi'))
const graphqlFormat = onDemand(() => import('./graphql'))
const harFormat = onDemand(() => import('./har'))
const nockFormat = onDemand(() => import('./nock'))
const postmanFormat = onDemand(() => import('./postman'))

interface Entry {
  extensions: readonly string[]
  recognises(root: Field, context: FormatContext): boolean
  load(): Format
}

const DATA = ['yml', 'yaml', 'json']

/** Every format, with its file extensions and the look of its content. The first that recognises a document reads it. */
const FORMATS: Entry[] = [
  { load: graphqlFormat, extensions: ['json', ...SDL_EXTENSIONS], recognises: isSchema },
  {
    load: openapiFormat,
    extensions: DATA,
    recognises: (root) => has(root, /^(openapi|swagger)$/) && has(root, /^(info|paths|swagger)$/),
  },
  { load: harFormat, extensions: ['har', 'json'], recognises: (root) => has(root.get('log'), /^entries$/) },
  { load: postmanFormat, extensions: ['json'], recognises: (root) => collectionIn(root) !== undefined },
  { load: nockFormat, extensions: ['json'], recognises: isNockFixture },
  { load: wiremockFormat, extensions: ['json'], recognises: holdsStubs },
  { load: stepsFormat, extensions: [...DATA, 'xml'], recognises: isPipeline },
  {
    load: () => mappingFormat,
    extensions: DATA,
    recognises: (root) => (root.isList ? root.items().some(isMapping) : isMockFile(root)),
  },
]

export const SOURCE_EXTENSIONS = [...new Set([...DATA, ...FORMATS.flatMap(({ extensions }) => extensions)])]
/** The name of a file that may be a source. */
export const SOURCE_FILE = new RegExp(`\\.(${SOURCE_EXTENSIONS.join('|')})$`, 'i')
/** The same without JSON and GraphQL, which bundlers and runners, or plugins of theirs, read as a module. */
export const NON_MODULE_FILE = new RegExp(`${SOURCE_FILE.source}(?<!json|${SDL_EXTENSIONS.join('|')})`, 'i')

export function formatOf(root: Field, context: FormatContext): Format | undefined {
  return FORMATS.find(({ recognises }) => recognises(root, context))?.load()
}

/** Whether a document that no format recognises is most likely a mock file with a slip in a key. */
export function resemblesMockFile(root: Field): boolean {
  return root.isMap && root.keys().some((key) => key.startsWith('x-') || nearest(key, [...ROOT_KEYS, ...MAPPING_KEYS]))
}

/** What a document that no format recognises is, if it is well known. */
export function describeForeign(root: Field): string | undefined {
  const hasOwnKey = root.isMap && root.keys().some((key) => ([...ROOT_KEYS, ...MAPPING_KEYS] as string[]).includes(key))
  return foreignDocument(root) ?? (hasOwnKey || holdsMappings(root) ? undefined : asDatabase(root))
}

function holdsMappings(root: Field): boolean {
  return root.isMap && root.entries().some(isListOfMappings)
}

function isListOfMappings(list: Field): boolean {
  return list.isList && list.items().some(isMapping)
}

/** Whether a key that looks like `mapping` holds mappings. In a folder, that tells a slip from a file of data. */
export function listsMappings(root: Field): boolean {
  return root.isMap && root.entries().some((entry) => nearest(entry.name, ['mapping']) && isListOfMappings(entry))
}

function isMapping(entry: Field): boolean {
  return has(entry, /^(request|response|responses|resource|socket)$/) || namesFile(entry.get('resources')?.raw)
}

const namesFile = (value: unknown): boolean => typeof value === 'string' && /\.(json|ya?ml)$/i.test(value)

function namesSchema(graphql: Field | undefined): boolean {
  return has(graphql, /^schema$/) || (typeof graphql?.raw === 'string' && isSdlFile(graphql.raw))
}

function isMockFile(root: Field): boolean {
  return (
    isMapping(root) ||
    has(root, /^(mappings?|include)$/) ||
    // A file of data may well have nothing but `auth`, `collections` or `graphql`.
    ((has(root, /^(?!(auth|collections|graphql)$)./) ||
      namesSchema(root.get('graphql')) ||
      has(root.get('auth'), /^(users|issuer)$/)) &&
      root.keys().every((key) => (ROOT_KEYS as string[]).includes(key)))
  )
}

function isPipeline(root: Field, { extensions }: FormatContext): boolean {
  if (!root.isMap) return false
  const kind = root.get('kind')
  const keys = root.keys().filter((key) => !/^(x-|\$schema$)/.test(key))
  const name = typeof kind?.raw === 'string' ? kind.raw : keys.length === 1 ? keys[0]! : ''
  return (
    /^(regurgitator-|sequence|decision$|(create|build|generate|json|xml|identify|record|http|file)-)/.test(name) ||
    Object.hasOwn(extensions?.steps ?? {}, name)
  )
}
