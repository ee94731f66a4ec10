import type { MockSet } from '../../engine/layer'
import type { RequestView } from '../../engine/request-view'
import { graphqlOf } from '../../formats/mapping/graphql'

/** An entry for the list `mapping` that matches a request. */
export function mappingFor(request: RequestView, { targetOf }: MockSet, mask: (text: string) => string): string {
  // A masked segment takes any value, and what would read as a parameter is escaped.
  const target = mask(targetOf?.(request.url) ?? request.path)
    .replace(/(?<!^https?):(?!\d+\/)|\*/g, (sign) => (sign === ':' ? '%3A' : '%2A'))
    .replace(/[^/]*…[^/]*/g, ':secret')
  if (request.isSocket) return `- socket: ${quoted(target)}\n  messages: [{}]\n`
  const operation = graphqlOf(request)?.operation
  return operation === undefined
    ? `- request: ${quoted(`${request.method} ${target}`)}\n  response:\n    json: {}\n`
    : `- request:\n    path: ${quoted(target)}\n    graphql: { operation: { equals: ${JSON.stringify(operation)} } }\n  response:\n    json: { data: {} }\n`
}

function quoted(text: string): string {
  return /^[\w/]([\w /.%-]|:(?=\S))*$/.test(text) ? text : JSON.stringify(text)
}
