import { stringifyJson, type JsonObject } from '../../basics/json'
import { toBytes } from '../../basics/text'
import { RequestView } from '../../engine/request-view'
import { replaceSpans } from '../../engine/secrets/span'
import type { Answer, Redaction } from '../../features/recording/redaction'
import { responseOf } from '../../features/recording/response'
import { byEndpoint, isSuccess } from '../../formats/postman/choice'
import { readExamples, type Example } from '../../formats/postman/examples'
import { collectionIn } from '../../formats/postman/recognition'
import { enabledIn } from '../../formats/postman/variables'
import type { Field } from '../../load/field'
import type { Conversion } from './conversion'
import { conditionsOf, requestOf } from './request'

/** The first success of each path answers by default. In front of it stand the other examples, each with what sets it apart. */
export const fromPostman: Conversion = (root, context, redaction, files) => {
  const collection = collectionIn(root)!
  const all = readExamples(collection, context)
  learnSecrets(collection, redaction)
  const answerOf = ({ reply }: Example): Answer => ({ ...reply, bytes: toBytes(reply.body) })
  const nothing = RequestView.of(
    { method: 'GET', url: 'http://localhost', headers: new Headers() },
    undefined,
    context.limits,
  )
  for (const example of all) redaction.learn(nothing, answerOf(example))

  const mapping = byEndpoint(all).flatMap((examples) => {
    const successes = examples.filter(isSuccess).sort((a, b) => a.query.length - b.query.length)
    const usual = successes[0] ?? examples[0]!
    const others = examples.filter((example) => example !== usual).sort((a, b) => b.query.length - a.query.length)
    const requests = new Set<string>()
    return [...others, usual].flatMap((example) => {
      const { method, base, name, reply, template, params, field } = example
      const warn = (message: string): void => context.problems.warn(() => field.problem(message))
      const own = params.filter(([key, value]) => /^[\w.-]+$/.test(value) && value !== new Map(usual.params).get(key))
      const path = own.reduce((text, [key, value]) => text.replace(`{${key}}`, value), template)
      const more = example === usual ? {} : differencesOf(example, usual, redaction)
      const key = stringifyJson([path, more])
      const needsHeader = example !== usual && (requests.has(key) || key === stringifyJson([template, {}]))
      requests.add(key)
      if (needsHeader) warn('No value that can be written sets this example apart, so only a header chooses it')
      if ([...template.matchAll(/\{[^{}]+\}/g)].some(([variable]) => reply.body.includes(`{${variable}}`)))
        warn('A path variable in this body is written as plain text')
      const withoutSecrets = (text: string): string => replaceSpans(text, redaction.findIn(text), () => '{secret}')
      const label = `${method} ${withoutSecrets(template)}`
      const response = responseOf(redaction.answer(answerOf(example), new Map(), label, new Set()), label, files)
      const byCode =
        reply.status === usual.reply.status ? [] : [{ headers: { 'x-mock-response-code': String(reply.status) } }]
      return (needsHeader ? [{ headers: { 'x-mock-response-name': { equals: name } } }, ...byCode] : [more]).map(
        (conditions) => ({
          ...(name !== '' && { name }),
          request: requestOf(method, base.origin ?? '', withoutSecrets(base.prefix + path), conditions),
          response: response,
        }),
      )
    })
  })
  return { mapping }
}

/** Those among the variables and the credentials, at any depth. */
function learnSecrets(owner: Field, redaction: Redaction): void {
  const auth = owner.get('auth')
  const credentials = auth?.get(auth.get('type')?.text() ?? '')
  for (const entry of [...enabledIn(owner.get('variable')), ...enabledIn(credentials)]) {
    const [name = '', value = ''] = ['key', 'value'].map((key) => entry.get(key)?.textOrJson())
    const isSecret =
      entry.get('type')?.raw === 'secret' ||
      (entry.parent?.parent?.name === 'auth' && name === 'value') ||
      redaction.findIn(`?${new URLSearchParams({ [name]: value })}`, 'form').length > 0
    if (isSecret && value !== '' && !value.includes('{{')) redaction.learnValue(name, value)
  }
  for (const inner of ['item', 'request'].flatMap((key) => owner.get(key)?.oneOrMany() ?? []))
    learnSecrets(inner, redaction)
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
