import { BaseUrl } from '../base-url'
import { listOf, nodeOf, type Api, type Node, type Operation } from './api'

export interface Server {
  base: BaseUrl
  /** Set if it stands for other values of its variables than those that the document names. */
  isLoose?: boolean
  /** The path of such a server, with parameters. */
  prefix?: string
}

const MOST_VARIANTS = 16
const ANY = '{server variable}'

/** Gives the servers of an operation. A document without any matches every origin. */
export function serverFinder({ root, isSwagger }: Api): (operation: Operation) => Server[] {
  const ofDocument = isSwagger ? exactServers(swaggerUrls(root)) : serversIn(listOf(root.servers))
  return ({ node, pathItem }) => {
    const own = listOf(node.servers ?? pathItem.servers)
    return own.length > 0 ? serversIn(own) : ofDocument
  }
}

function swaggerUrls({ host, basePath = '', schemes }: Node): string[] {
  if (typeof host !== 'string') return [String(basePath)]
  return (listOf(schemes).length > 0 ? listOf(schemes) : ['https', 'http']).map(
    (scheme) => `${String(scheme)}://${host}${String(basePath)}`,
  )
}

function serversIn(servers: readonly unknown[]): Server[] {
  const named = (variable: Node): string[] => [...new Set([variable.default, ...listOf(variable.enum)].map(String))]
  const loose = servers.flatMap((server) => {
    const isCut = expand(server, named, Infinity).length > MOST_VARIANTS
    const valuesOf = (variable: Node): string[] =>
      variable.enum && !isCut ? named(variable) : [anyLike(String(variable.default))]
    return expand(server, valuesOf).filter((url) => url.includes(ANY))
  })
  return [...exactServers(servers.flatMap((server) => expand(server, named))), ...[...new Set(loose)].map(looseServer)]
}

/** A value may be a whole origin, or a path. */
function anyLike(value: string): string {
  const [, origin, path] = /^(\w+:\/\/[^/]*)(.*)$/.exec(value) ?? []
  return origin ? `//${ANY}${path}` : value.replace(/[^/]+/g, ANY)
}

function expand(server: unknown, valuesOf: (variable: Node) => string[], most: number = MOST_VARIANTS): string[] {
  const { url, variables } = nodeOf(server)
  return Object.entries(nodeOf(variables)).reduce(
    (urls, [name, variable]) =>
      [
        ...new Set(
          urls.flatMap((template) =>
            valuesOf(nodeOf(variable)).map((value) => template.replaceAll(`{${name}}`, value)),
          ),
        ),
      ].slice(0, Math.min(most, MOST_VARIANTS + 1)),
    [String(url)],
  )
}

function partsOf(url: string): [origin: string, path: string] {
  const [, origin = '', path = ''] = /^((?:[\w{} ]+:)?\/\/[^/]*)?([^?#]*)/.exec(url)!
  return [origin, path.replace(/^\.?\/?(?=.)/, '/')]
}

// An origin that is still a template, or has no scheme, stands for any.
const usable = (origin: string): string =>
  /^https?:[^{]*$/i.test(origin) && URL.canParse(origin.replace(/:\*$/, '')) ? origin : ''

function exactServers(urls: readonly string[]): Server[] {
  const bases = urls.map(partsOf).map(([origin, path]) => usable(origin) + path)
  return (bases.length === 0 ? [BaseUrl.NONE] : [...new Set(bases)].map((base) => BaseUrl.parse(base))).map((base) => ({
    base,
  }))
}

function looseServer(url: string): Server {
  const [origin, path] = partsOf(url)
  // A variable that is the whole host may hold a port too.
  const starred = origin.replaceAll(ANY, '*').replace(/\/\/\*$/, '//*:*')
  return { base: BaseUrl.parse(usable(starred)), prefix: path.replace(/\/+$/, ''), isLoose: true }
}
