import { isRecord, jsonText, parseJson, stringifyJson, type Json } from '../../basics/json'
import { valuesNamed, type RequestView } from '../../engine/request-view'
import { withSortedKeys } from '../recorded/canonical'
import { nodeOf, type Api, type Node, type Operation } from './api'
import { contentsOf, examplesOf, type DocumentedResponse } from './responses'

type Test = (request: RequestView, params: Record<string, string>) => boolean

/**
 * Finds the name of the response example that goes with a request: each parameter and body that has an example of that
 * name has its value. Of several names, the one with the most such values wins.
 */
export function exampleFinder(
  api: Api,
  operation: Operation,
  responses: readonly DocumentedResponse[],
): (request: RequestView, params: Record<string, string>) => string | undefined {
  const names = new Set(responses.flatMap(({ contents }) => contents.flatMap(({ examples }) => [...examples.keys()])))
  names.delete('')
  const bodies = contentsOf(api, api.resolve(operation.node.requestBody).content)
  const parameters = api.parameters(operation).map((parameter) => ({
    parameter,
    examples: contentsOf(api, parameter.content)[0]?.examples ?? examplesOf(api, parameter, 'text/plain'),
  }))
  const candidates = [...names]
    .map((name) => {
      const ofBodies = bodies.flatMap(({ examples }) => (examples.has(name) ? [examples.get(name)!()] : []))
      const tests: Test[] = parameters
        .filter(({ examples }) => examples.has(name))
        .map(({ parameter, examples }) => parameterTest(parameter, examples.get(name)!()))
      if (ofBodies.length > 0) tests.push((request) => ofBodies.some((example) => isBodyOf(request, example)))
      return { name, tests }
    })
    .filter(({ tests }) => tests.length > 0)
    .sort((a, b) => b.tests.length - a.tests.length)
  return (request, params) => candidates.find(({ tests }) => tests.every((test) => test(request, params)))?.name
}

function parameterTest(parameter: Node, example: unknown): Test {
  const name = String(parameter.name)
  return (request, params) => {
    if (isRecord(example) && parameter.in === 'query' && !request.query.has(name))
      return Object.entries(example).every(([key, value]) =>
        [key, `${name}[${key}]`].some((each) => isSameText(request.query.getAll(each), value)),
      )
    const places: Record<string, () => (string | null | undefined)[]> = {
      path: () => [params[name]],
      query: () => request.query.getAll(name),
      header: () => [request.headers.get(name)],
      cookie: () => valuesNamed(request.cookies, name),
    }
    return isSameText(
      (places[String(parameter.in)]?.() ?? []).filter((text) => typeof text === 'string'),
      example,
    )
  }
}

function isSameText(texts: readonly string[], example: unknown): boolean {
  if (texts.length === 0) return false
  const isJson = typeof example === 'object' && isSameJson(parseJson(texts[0]!), example)
  return isJson || texts.join(',') === [example].flat().map(jsonText).join(',')
}

function isSameJson(sent: Json | undefined, example: unknown): boolean {
  return sent !== undefined && stringifyJson(withSortedKeys(sent)) === stringifyJson(withSortedKeys(example as Json))
}

function isBodyOf({ json, form, text }: RequestView, example: unknown): boolean {
  if (typeof example === 'string')
    return text.trim() === example.trim() || isSameJson(json, parseJson(example) ?? example)
  if (json !== undefined || form.length === 0) return isSameJson(json, example)
  const fields = nodeOf(example)
  const textsOf = (name: string): string[] =>
    form.flatMap(([key, value]) => (key === name && typeof value === 'string' ? value : []))
  return (
    form.every(([name]) => Object.hasOwn(fields, name)) &&
    Object.entries(fields).every(([name, value]) => isSameText(textsOf(name), value))
  )
}
