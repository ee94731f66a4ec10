import { BaseUrl } from '../base-url'
import { listOf, nodeOf, type Api, type Node, type Operation } from './api'

const MOST_VARIANTS = 16

/** Gives the base URLs of an operation. A document without any matches every origin. */
export function serverFinder({ root, isSwagger }: Api): (operation: Operation) => BaseUrl[] {
  const ofDocument = toBases(isSwagger ? swaggerUrls(root) : listOf(root.servers).flatMap(expand))
  return ({ node, pathItem }) => {
    const own = listOf(node.servers ?? pathItem.servers)
    return own.length > 0 ? toBases(own.flatMap(expand)) : ofDocument
  }
}

function swaggerUrls({ host, basePath = '', schemes }: Node): string[] {
  if (typeof host !== 'string') return [String(basePath)]
  return (listOf(schemes).length > 0 ? listOf(schemes) : ['https', 'http']).map(
    (scheme) => `${String(scheme)}://${host}${String(basePath)}`,
  )
}

function expand(server: unknown): string[] {
  const { url, variables } = nodeOf(server)
  return Object.entries(nodeOf(variables)).reduce(
    (urls, [name, variable]) => {
      const values = new Set([nodeOf(variable).default, ...listOf(nodeOf(variable).enum)].map(String))
      return urls
        .flatMap((template) => [...values].map((value) => template.replaceAll(`{${name}}`, value)))
        .slice(0, MOST_VARIANTS)
    },
    [String(url)],
  )
}

function toBases(urls: readonly string[]): BaseUrl[] {
  const bases = urls.map((url) => {
    const [, origin = '', path = ''] = /^((?:[\w{}]+:)?\/\/[^/]*)?([^?#]*)/.exec(url)!
    // An origin that is still a template, or has no scheme, stands for any.
    const isUsable = /^https?:[^{]*$/i.test(origin) && URL.canParse(origin)
    return (isUsable ? origin : '') + path.replace(/^\.?\/?(?=.)/, '/')
  })
  return bases.length === 0 ? [BaseUrl.NONE] : [...new Set(bases)].map((base) => BaseUrl.parse(base))
}
