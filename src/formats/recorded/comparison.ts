import { stringifyJson, type Json } from '../../basics/json'
import { toBinaryText } from '../../basics/text'
import { oneOf, show, valueCheck, type Check, type Mismatch } from '../../engine/check'
import { listsByName, type RequestView } from '../../engine/request-view'
import { differences, withoutKeys } from '../matching/json-structure'
import { byName, withSortedKeys } from './canonical'

/** A part of a request as it is compared, under the name that reports give it. */
type Reading = (request: RequestView) => { name: string; value: Json }

export function comparing(read: Reading): {
  keyOf(request: RequestView): string
  sameAs(recorded: RequestView, name: string): Check
} {
  const keyOf = (request: RequestView): string => stringifyJson(read(request))
  const mismatches = (recorded: RequestView, request: RequestView): Mismatch[] => {
    const [expected, actual] = [read(recorded), read(request)]
    if (expected.name !== actual.name || expected.name === 'body')
      return [
        {
          name: 'body',
          detail: `expected ${show(recorded.text || undefined)}, got ${show(request.text || undefined)}`,
        },
      ]
    const missed = [...differences(expected.value, actual.value, expected.name)]
    const extra = [...differences(actual.value, expected.value, expected.name)]
      .filter(({ name }) => missed.every((other) => other.name !== name))
      .map(({ name }) => ({ name, detail: 'more than the entry has' }))
    return [...missed, ...extra].slice(0, 5)
  }
  return {
    keyOf,
    sameAs: (recorded, name) => ({
      ...valueCheck(
        { name, id: `recorded ${name}`, read: ({ request }) => [request.derive(keyOf)] },
        oneOf([keyOf(recorded)]),
      ),
      explain: ({ request }) => mismatches(recorded, request),
    }),
  }
}

function fieldsOf(pairs: Iterable<[string, string]>, ignored: readonly string[] | undefined): Json {
  const fields = [...listsByName(byName(pairs))].map(([name, values]) => [name, values.length > 1 ? values : values[0]])
  return withoutKeys(Object.fromEntries(fields), ignored)
}

export function queryReading(ignored: readonly string[] | undefined): Reading {
  return ({ query }) => ({ name: 'query', value: fieldsOf(query, ignored) })
}

/** JSON by value, a form by its fields (a multipart boundary differs each time), and all else by bytes. */
export function bodyReading(ignored: readonly string[] | undefined): Reading {
  return ({ json, form, bytes }) => {
    if (json !== undefined) return { name: 'json', value: withSortedKeys(withoutKeys(json, ignored)) }
    const fields = form.map(([name, value]): [string, string] => [name, typeof value === 'string' ? value : value.name])
    return fields.length > 0
      ? { name: 'form', value: fieldsOf(fields, ignored) }
      : { name: 'body', value: toBinaryText(bytes) }
  }
}
