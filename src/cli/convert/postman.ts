import { stringifyJson, type JsonObject } from '../../basics/json'
import { toBytes } from '../../basics/text'
import type { Redaction } from '../../features/recording/redaction'
import { responseOf } from '../../features/recording/response'
import { byEndpoint, isSuccess } from '../../formats/postman/choice'
import { readExamples, type Example } from '../../formats/postman/examples'
import { collectionIn } from '../../formats/postman/recognition'
import type { Conversion } from './conversion'
import { conditionsOf, requestOf } from './request'

/** The first success of each path answers by default. In front of it stand the other examples, each with what sets it apart. */
export const fromPostman: Conversion = (root, context, redaction, files) => {
  const mapping = byEndpoint(readExamples(collectionIn(root)!, context)).flatMap((examples) => {
    const successes = examples.filter(isSuccess).sort((a, b) => a.query.length - b.query.length)
    const usual = successes[0] ?? examples[0]!
    const others = examples.filter((example) => example !== usual).sort((a, b) => b.query.length - a.query.length)
    const requests = new Set<string>()
    return [...others, usual].map((example) => {
      const { method, base, name, reply, template, params, field } = example
      const own = params.filter(([key, value]) => /^[\w.-]+$/.test(value) && value !== new Map(usual.params).get(key))
      const path = own.reduce((text, [key, value]) => text.replace(`{${key}}`, value), template)
      const more = example === usual ? {} : differencesOf(example, usual, redaction)
      const key = stringifyJson([path, more])
      const needsName = example !== usual && (requests.has(key) || key === stringifyJson([template, {}]))
      requests.add(key)
      if ([...template.matchAll(/\{[^{}]+\}/g)].some(([variable]) => reply.body.includes(`{${variable}}`)))
        context.problems.warn(() => field.problem('A path variable in this body is written as plain text'))
      const label = `${method} ${template}`
      const answer = redaction.answer({ ...reply, bytes: toBytes(reply.body) }, new Map(), label, new Set())
      const conditions = needsName ? { headers: { 'x-mock-response-name': { equals: name } } } : more
      return {
        ...(name !== '' && { name }),
        request: requestOf(method, (base.origin ?? '') + base.prefix, path, conditions),
        response: responseOf(answer, label, files),
      }
    })
  })
  return { mapping }
}

function differencesOf({ query, body }: Example, usual: Example, redaction: Redaction): JsonObject {
  const isSame = (a: unknown, b: unknown): boolean => stringifyJson(a ?? null) === stringifyJson(b ?? null)
  const hasNoSecret = (pair: [string, string]): boolean =>
    redaction.findIn(`?${new URLSearchParams([pair])}`, 'form').length === 0
  const ofQuery = isSame(query, usual.query) ? {} : conditionsOf('query', query.filter(hasNoSecret))
  if (!body || isSame(body, usual.body)) return ofQuery
  if ('form' in body) return { ...ofQuery, ...conditionsOf('form', body.form.filter(hasNoSecret)) }
  const text = 'json' in body ? stringifyJson(body.json) : body.text
  // A body with no field would match all others.
  if (text === '{}' || text.includes('{{') || redaction.findIn(text).length > 0) return ofQuery
  return { ...ofQuery, ...('json' in body ? { json: body.json } : { body: { equals: text } }) }
}
