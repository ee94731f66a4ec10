import { valuesNamed, type RequestView } from '../../../engine/request-view'
import { listOf, nodeOf, type Api, type Node, type Operation } from '../api'

function schemesOf({ isSwagger, root }: Api): Node {
  return nodeOf(isSwagger ? root.securityDefinitions : nodeOf(root.components).securitySchemes)
}

/** The API keys of a document, which have a `name` and an `in` as parameters do. */
export function apiKeysOf(api: Api): Node[] {
  return Object.values(schemesOf(api))
    .map((scheme) => api.resolveIfPossible(scheme) ?? {})
    .filter(({ type }) => type === 'apiKey')
}

/** Says what a secured operation lacks. Only that credentials are there is checked, not what they are. */
export function missingCredentials(api: Api, { node }: Operation, request: RequestView): string[] {
  const schemes = schemesOf(api)
  const lacking = listOf(node.security ?? api.root.security).map((requirement) =>
    Object.keys(nodeOf(requirement)).flatMap((name) => lackOf(api.resolve(schemes[name]), request) ?? []),
  )
  if (lacking.length === 0 || lacking.some(({ length }) => length === 0)) return []
  return [`request has no credentials; expected ${[...new Set(lacking.map((all) => all.join(' and ')))].join(', or ')}`]
}

function lackOf({ type, name, in: place, scheme }: Node, { headers, query, cookies }: RequestView): string | undefined {
  // What a client sends when its key is not set.
  const isGiven = (value: string | null | undefined): boolean => !/^(|undefined|null)$/.test(value?.trim() ?? '')
  if (type === 'apiKey') {
    const key = String(name)
    const value =
      place === 'query' ? query.get(key) : place === 'cookie' ? valuesNamed(cookies, key)[0] : headers.get(key)
    return isGiven(value) ? undefined : `the ${String(place)}${place === 'query' ? ' parameter' : ''} ${key}`
  }
  if (!/^(http|basic|oauth2|openIdConnect)$/.test(String(type))) return undefined
  const wanted = type === 'http' ? String(scheme) : type === 'basic' ? 'basic' : 'bearer'
  const [, given = '', credential] = /^(\S+) *(.*)$/.exec(headers.get('authorization') ?? '') ?? []
  const isOfScheme =
    given.toLowerCase() === wanted.toLowerCase() ||
    (wanted === 'bearer' && type !== 'http' && /^(dpop|oauth|token)$/i.test(given))
  if (isOfScheme && isGiven(credential)) return undefined
  return type === 'oauth2' && query.has('access_token')
    ? undefined
    : `Authorization: ${wanted[0]!.toUpperCase()}${wanted.slice(1)} …`
}
