import { dirname, extname } from 'pathe'
import { MockFileError } from '../basics/errors'
import { isRecord, parseJson } from '../basics/json'
import type { Limits } from '../basics/limits'
import { once } from '../basics/once'
import { decodeText } from '../basics/text'
import { DocumentSyntaxError, type Document, type Syntax } from './document'
import { problemAt } from './field'
import { withoutLiberties } from './loose-json'
import { onDemand } from './on-demand'
import { parseOnUse, type Outline } from './outline'
import { cached, type DocumentCache } from './parse-cache'

const yamlSyntax = onDemand<Syntax>(() => import('./yaml-syntax'))
const jsonSyntax = onDemand<Syntax>(() => import('./json-syntax'))

export interface TextFile {
  name: string
  path: string
  text: string
}

/** Parses YAML or JSON. */
export function readDocument({ name, path, text }: TextFile, limits: Limits, cache?: DocumentCache): Document {
  const extension = extname(path).toLowerCase()
  const isJson = ['.json', '.har'].includes(extension) || (!/^\.ya?ml$/.test(extension) && /^\s*\{\s*"/.test(text))
  const syntax = isJson ? jsonSyntax : yamlSyntax
  const locator = once(() => syntax().locator(text))
  const source = { name, path, text, folder: dirname(path), cache }
  const parse = (): unknown => syntax().parse(text, limits)
  try {
    // Without a cache the parser must be at hand in any case, for positions that are asked for later.
    if (!cache) syntax()
    const plain = isJson ? parseGenerated(text, limits) : undefined
    const data = plain ?? (isJson ? parse() : cached(cache, `YAML ${limits.nesting} ${limits.yamlAliasValues}`, parse))
    return { ...source, data, isPlain: plain !== undefined, locate: (dataPath, part) => locator()(dataPath, part) }
  } catch (error) {
    if (!(error instanceof DocumentSyntaxError)) throw error
    throw new MockFileError(error.faults.map(({ position, ...fault }) => problemAt(source, position, fault)))
  }
}

/** A file that an earlier load found to be sound, generated JSON. Only what is used of it is decoded and parsed. */
export function readOutlined(
  name: string,
  path: string,
  bytes: Uint8Array,
  outline: Outline,
  cache: DocumentCache,
): Document {
  const text = once(() => decodeText(bytes))
  const locator = once(() => jsonSyntax().locator(text()))
  return {
    name,
    path,
    folder: dirname(path),
    get text() {
      return text()
    },
    data: parseOnUse(bytes, outline),
    isPlain: true,
    cache,
    locate: (dataPath, part) => locator()(dataPath, part),
  }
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
  const data = /"(openapi|swagger|log)"\s*:/.test(text) ? parseJson(text, limits.nesting) : undefined
  return isRecord(data) && ('paths' in data || 'log' in data) ? data : undefined
}
