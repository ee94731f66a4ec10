import type { Field } from '../../load/field'
import { has } from '../has-key'

export function holdsStubs(root: Field): boolean {
  return (root.get('mappings')?.isList ? root.require('mappings').items() : [root]).every(isStub)
}

// A WireMock stub and a mapping both have `request` and `response`, so the keys that only one of them knows decide.
function isStub(entry: Field): boolean {
  const [request, response] = [entry.get('request'), entry.get('response')]
  const isOurs =
    !request?.isMap ||
    has(entry, /^(responses|steps|times|per|when|set|parsing|contract|exact|test)$/) ||
    has(request, /^(path|uri|query|header|form|content|json|jsonPath|xpath|schema|graphql)$/) ||
    has(response, /^(json|file|base64|statusText|content|header|events|chunks|delay|passthrough|proxy|template|fill)$/)
  return (
    !isOurs &&
    (/\.json$/i.test(entry.document.path ?? '') ||
      entry.parent !== undefined ||
      has(request, /^(url|queryParameters|bodyPatterns)/) ||
      has(response, /^(jsonBody|base64Body|bodyFileName)$/))
  )
}
