import { getOrCreate } from '../../basics/once'
import { listsByName, type RequestView } from '../../engine/request-view'
import { formTexts } from '../matching/subjects'
import { concretenessOf } from '../matching/path-syntax'
import { naturalOrder } from '../../basics/order'
import { leavesOf, type Example, type ExampleBody, type Pairs } from './examples'

// https://learning.postman.com/docs/design-apis/mock-apis/matching-algorithm/

/** The headers by which a request chooses an example, each with the value that names a given one. */
export const CHOOSERS: [header: string, valueOf: (example: Example) => string | undefined][] = [
  ['x-mock-response-code', ({ reply }) => String(reply.status)],
  ['x-mock-response-name', ({ name }) => name],
  ['x-mock-response-id', ({ id }) => id],
]

/** The examples of each method and path, in the order in which paths are to be tried. */
export function byEndpoint(examples: readonly Example[]): Example[][] {
  const groups = new Map<string, Example[]>()
  for (const example of examples) {
    const { method, base, template } = example
    const key = `${method} ${base.origin} ${base.prefix}${template.replace(/\{[^{}]*\}/g, '{}')}`
    getOrCreate(groups, key, () => []).push(example)
  }
  const rankOf = ([{ base, template }]: [Example]): string => concretenessOf(base.prefix + template)
  return [...groups.values()].sort((a, b) => naturalOrder(rankOf(a as [Example]), rankOf(b as [Example])))
}

export function chosenBy({ headers }: RequestView, examples: readonly Example[]): Example[] {
  return examples.filter((example) =>
    CHOOSERS.every(([header, valueOf]) => !headers.has(header) || isNamed(headers.get(header)!, valueOf(example))),
  )
}

/** Postman's id for an example has that of its owner in front. */
const isNamed = (given: string, own: string | undefined): boolean =>
  given === own || (own?.length === 36 && given.endsWith(`-${own}`))

export function isSuccess({ reply }: Example): boolean {
  return reply.status < 300
}

/** The best by path variables, then by query, then by body. Among equals it is the first success. */
export function bestFor(
  request: RequestView,
  examples: readonly Example[],
  paramsOf: (example: Example) => Pairs,
): Example {
  if (examples.length === 1) return examples[0]!
  const scored = examples.map((example) => ({
    example,
    scores: [
      paramsOf(example).filter(([name, value]) => example.params.some((own) => own[0] === name && own[1] === value))
        .length,
      likeness(example.query, [...request.query]),
      likeness(fieldsOf(example.body), request.derive(fieldsSent)),
      Number(isSuccess(example)),
    ],
  }))
  const lead = (a: number[], b: number[]): number => a.map((score, index) => score - b[index]!).find(Boolean) ?? 0
  return scored.reduce((best, each) => (lead(each.scores, best.scores) > 0 ? each : best)).example
}

function fieldsOf(body: ExampleBody | undefined): Pairs {
  if (!body) return []
  return 'json' in body ? leavesOf(body.json) : 'form' in body ? body.form : [['', body.text]]
}

function fieldsSent(request: RequestView): Pairs {
  const { json, form, text } = request
  return fieldsOf(
    json === undefined ? (form.length > 0 ? { form: formTexts(request) } : text ? { text } : undefined) : { json },
  )
}

/** The share of all names that have the same value on both sides. A variable without a value takes any. */
function likeness(saved: Pairs, sent: Pairs): number {
  const [own, other] = [listsByName(saved), listsByName(sent)]
  const shared = [...own].filter(([name]) => other.has(name))
  const points = shared.map(([name, values]): number =>
    values.join('\0') === other.get(name)!.join('\0') ? 1 : /^\{\{[^{}]+\}\}$/.test(values[0]!) ? 0.9 : 0,
  )
  const total = own.size + other.size - shared.length
  return total === 0 ? 1 : points.reduce((sum, each) => sum + each, 0) / total
}
