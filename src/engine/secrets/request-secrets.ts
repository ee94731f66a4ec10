import { isJsonObject, type Json } from '../../basics/json'
import { essenceOf } from '../../basics/media-type'
import { decodeText, fromBase64 } from '../../basics/text'
import type { RequestView } from '../request-view'
import { findInHeader, findInText, withoutScheme, type TextKind } from './find'
import type { SecretRules } from './rules'
import { spanOf, type Span } from './span'

export function kindOf(contentType: string | null | undefined, text: string): TextKind {
  const type = essenceOf(contentType)
  if (/(java|ecma)script|css/.test(type)) return 'script'
  // `curl -d` labels JSON as a form, and some token services label a form as text.
  const isForm = type === 'application/x-www-form-urlencoded' ? !/^\s*[{[]/.test(text) : /^[\w.%-]+=\S*$/.test(text)
  return isForm ? 'form' : 'text'
}

/** The secrets that a request carries. Their positions mean nothing, since they come from several texts. */
export function secretsOf(request: RequestView, rules: SecretRules): Span[] {
  if (rules.isOff) return []
  const { url, headerList, parts, form } = request
  const fields = form.filter((field): field is [string, string] => typeof field[1] === 'string')
  return [
    ...(url.password ? [spanOf('password', url.password, 0)] : []),
    ...findInText(url.pathname, rules),
    ...findInText(url.search, rules, 'form'),
    ...headerList.flatMap(([name, value]) => [...findInHeader(name, value, rules), ...passwordIn(name, value, rules)]),
    ...(parts.length > 0
      ? [...findInText(String(new URLSearchParams(fields)), rules, 'form'), ...findInText(request.text, rules)]
      : findInText(request.text, rules, kindOf(request.contentType, request.text))),
  ]
}

/** With no password, the user's name is the key. */
function passwordIn(name: string, value: string, rules: SecretRules): Span[] {
  const encoded = /^Basic +([\w+/-]{2,}={0,2})$/i.exec(value)?.[1]
  if (!encoded || encoded.length % 4 !== 0 || findInHeader(name, value, rules).length === 0) return []
  const [user = '', ...rest] = decodeText(fromBase64(encoded)).split(':')
  return [spanOf('password', rest.join(':') || user, 0)]
}

/** Each value of a request, under a name such as `query.page` or `json.user.id`. */
export function valuesOf({ headerList, cookies, query, form, json, segments }: RequestView): Map<string, string> {
  const values = new Map<string, string>()
  const add = (place: string, value: Json | undefined): void => {
    if (Array.isArray(value) || isJsonObject(value))
      for (const [key, item] of Object.entries(value)) add(`${place}.${key}`, item)
    else if (value !== undefined && !values.has(place)) values.set(place, String(value))
  }
  for (const [name, value] of headerList) add(`headers.${name}`, withoutScheme(value))
  for (const [name, value] of cookies) add(`cookies.${name}`, value)
  for (const [name, value] of query) add(`query.${name}`, value)
  for (const [name, value] of form) add(`form.${name}`, typeof value === 'string' ? value : value.name)
  add('json', json)
  add('path', segments)
  return values
}
