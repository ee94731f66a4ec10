import { dirname, extname } from 'pathe'
import { MockFileError } from '../basics/errors'
import { isRecord, nestsDeeperThan } from '../basics/json'
import type { Limits } from '../basics/limits'
import { once } from '../basics/once'
import { DocumentSyntaxError, type Document, type Syntax } from './document'
import { problemAt } from './field'
import { withoutLiberties } from './loose-json'
import { onDemand } from './on-demand'

const yamlSyntax = onDemand<Syntax>(() => import('./yaml-syntax'))
const jsonSyntax = onDemand<Syntax>(() => import('./json-syntax'))

/** Keeps between processes what has been worked out from a text. `topic` names all else that it depends on. */
export interface ParseCache {
  read(topic: string, text: string): { data: unknown } | undefined
  write(topic: string, text: string, data: unknown): void
}

export interface TextFile {
  name: string
  path: string
  text: string
}

/** Parses YAML or JSON. */
export function readDocument({ name, path, text }: TextFile, limits: Limits, cache?: ParseCache): Document {
  const extension = extname(path).toLowerCase()
  const isJson = ['.json', '.har'].includes(extension) || (!/^\.ya?ml$/.test(extension) && /^\s*\{\s*"/.test(text))
  const syntax = isJson ? jsonSyntax : yamlSyntax
  const locator = once(() => syntax().locator(text))
  const source = { name, path, text, folder: dirname(path) }
  const parse = (): unknown => syntax().parse(text, limits)
  try {
    // Without a cache the parser must be at hand in any case, for positions that are asked for later.
    if (!cache) syntax()
    const plain = isJson ? parseGenerated(text, limits) : undefined
    const data =
      plain ??
      (cache && !isJson ? throughCache(cache, `${limits.nesting} ${limits.yamlAliasValues}`, text, parse) : parse())
    return { ...source, data, isPlain: plain !== undefined, locate: (dataPath, part) => locator()(dataPath, part) }
  } catch (error) {
    if (!(error instanceof DocumentSyntaxError)) throw error
    throw new MockFileError(error.faults.map(({ position, ...fault }) => problemAt(source, position, fault)))
  }
}

function throughCache(cache: ParseCache, topic: string, text: string, parse: () => unknown): unknown {
  const cached = cache.read(topic, text)
  if (cached) return cached.data
  const data = parse()
  cache.write(topic, text, data)
  return data
}

/** Reads JSON as WireMock does, if even that can. */
export function readLoosely({ name, path, text: given }: TextFile, limits: Limits): Document | undefined {
  const text = withoutLiberties(given)
  const locator = once(() => jsonSyntax().locator(text))
  try {
    const data = jsonSyntax().parse(text, limits, true)
    return { name, path, text, folder: dirname(path), data, locate: (dataPath, part) => locator()(dataPath, part) }
  } catch (error) {
    if (error instanceof DocumentSyntaxError) return undefined
    throw error
  }
}

// OpenAPI and HAR files are large and written by machines: the native parser reads them many times faster.
function parseGenerated(text: string, limits: Limits): unknown {
  if (!/"(openapi|swagger|log)"\s*:/.test(text) || nestsDeeperThan(text, limits.nesting)) return undefined
  try {
    const data: unknown = JSON.parse(text)
    const isGenerated = isRecord(data) && ('paths' in data || 'log' in data)
    return isGenerated ? data : undefined
  } catch {
    return undefined
  }
}
