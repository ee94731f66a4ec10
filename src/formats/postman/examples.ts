import { isJsonObject, jsonText, parseJson, type Json } from '../../basics/json'
import { isEndToEnd, withDefaultType, type HeaderList, type HttpReply } from '../../engine/reply'
import type { Field } from '../../load/field'
import type { FormatContext } from '../format'
import { headerValues, readEach } from '../recorded/call'
import { readUrl, type ExampleUrl } from './url'
import { enabledIn, pairsIn, resolved, withVariablesOf, type Variables } from './variables'

export type Pairs = [name: string, value: string][]

/** The body of an example's request, in the terms of a mapping. */
export type ExampleBody = { json: Json } | { form: Pairs } | { text: string }

/** A saved response, and the request that it was saved for. */
export interface Example extends ExampleUrl {
  field: Field
  name: string
  id?: string
  method: string
  body?: ExampleBody
  reply: HttpReply & { body: string }
}

const PREVIEW_TYPES: Record<string, string> = { json: 'application/json', html: 'text/html', xml: 'application/xml' }

/** The examples of all folders, in order. Scripts are not read. */
export function readExamples(collection: Field, context: FormatContext): Example[] {
  const saved = new Map<Field, { request?: Field; variables: Variables }>()
  const visit = (item: Field, outer: Variables): void => {
    const variables = withVariablesOf(item, outer)
    for (const inner of item.get('item')?.oneOrMany() ?? []) visit(inner, variables)
    const [request, responses] = [item.get('request'), item.get('response')?.oneOrMany() ?? []]
    for (const response of responses) saved.set(response, { request, variables })
    if (request && responses.length === 0)
      context.problems.warn(() =>
        item.problem(
          'This request has no saved example, so it answers nothing',
          'Save a response in Postman, and export again.',
        ),
      )
  }
  visit(collection, new Map())
  return readEach([...saved.keys()], context, (field) =>
    field.blame(() => exampleOf(field, saved.get(field)!, context)),
  )
}

function exampleOf(
  field: Field,
  { request: ofItem, variables }: { request?: Field; variables: Variables },
  context: FormatContext,
): Example {
  if (!field.isMap) field.fail('An example must be a map of names to values')
  const original = field.get('originalRequest')
  const request = (original?.get('url') ? original : ofItem) ?? field.fail('"originalRequest" is missing')
  const body = resolved(field.get('body')?.textOrJson() ?? '', variables)
  if (body.includes('{{$'))
    context.problems.warn(() =>
      field.require('body').problem('A dynamic variable such as {{$guid}} is sent as it is written'),
    )
  const type = PREVIEW_TYPES[field.get('_postman_previewlanguage')?.text() ?? '']
  const statusText = field.get('status')?.text()
  return {
    field,
    name: field.get('name')?.text().trim() ?? '',
    id: field.get('id')?.text(),
    method: (request.get('method') ?? ofItem?.get('method'))?.text().trim().toUpperCase() ?? 'GET',
    ...readUrl(request.isMap ? request.require('url') : request, variables, context.base),
    body: bodyOf(request.get('body'), variables),
    reply: {
      status: field.get('code')?.integer(200, 599) ?? 200,
      statusText: /^[ -~]+$/.test(statusText ?? '') ? statusText : undefined,
      headers: withDefaultType(
        headersOf(field, variables, context),
        type ?? (/^\s*[[{]/.test(body) && parseJson(body) ? PREVIEW_TYPES.json : undefined),
      ),
      body,
    },
  }
}

function headersOf(example: Field, variables: Variables, context: FormatContext): HeaderList {
  const given = example.get('header')
  const pairs =
    typeof given?.raw === 'string'
      ? given.raw.split(/\r?\n/).map((line) => line.split(/:\s*(.*)/))
      : enabledIn(given).flatMap((header) =>
          (header.get('value')?.oneOrMany() ?? []).map((value) => [header.get('key')?.text(), value.textOrJson()]),
        )
  return pairs
    .flatMap(([name = '', value = '']) => headerValues(name, given!.withValue(resolved(value, variables)), context))
    .filter(isEndToEnd)
}

function bodyOf(body: Field | undefined, variables: Variables): ExampleBody | undefined {
  const mode = body?.get('mode')?.text()
  const content = mode === undefined ? undefined : body!.get(mode)
  if (!content || mode === 'file') return undefined
  if (content.isList) return { form: pairsIn(content).map(([name, value]) => [name, resolved(value, variables)]) }
  if (mode === 'graphql') {
    const [query = '', given = ''] = ['query', 'variables'].map((key) =>
      resolved(content.get(key)?.textOrJson() ?? '', variables),
    )
    const values = parseJson(given)
    return { json: { query, ...(isJsonObject(values) && { variables: values }) } }
  }
  const text = resolved(content.textOrJson(), variables)
  // A variable often stands for a number, without quotes.
  const json = parseJson(text) ?? parseJson(text.replace(/(?<=[:,[]\s*)\{\{[^{}"]+\}\}(?=\s*[,\]}])/g, '"$&"'))
  return json === undefined ? (text === '' ? undefined : { text }) : { json }
}

/** Each plain value under its path, so that two bodies can be compared in part. */
export function leavesOf(json: Json, path: string = ''): Pairs {
  return typeof json === 'object' && json !== null
    ? Object.entries(json).flatMap(([key, value]) => leavesOf(value, `${path}/${key}`))
    : [[path, jsonText(json)]]
}
