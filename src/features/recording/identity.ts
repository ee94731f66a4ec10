import { isJsonObject, jsonText, stringifyJson, type Json } from '../../basics/json'
import { percentDecode } from '../../basics/text'
import { splitPath } from '../../engine/request-view'
import { withSortedKeys } from '../../formats/recorded/canonical'
import { REDACTED } from '../../formats/mapping/exact'
import { withoutKeys } from '../../formats/matching/json-structure'
import { SECRET_IN_PATH, SECRET_IN_TEXT } from './request-pattern'

/**
 * The same text for recorded patterns that match the same requests, such as `/a` and `/a/`, or one query in two orders.
 * They must share a mapping, since at replay the first would answer for both.
 */
export function identityOf(pattern: Json | undefined, ignored: readonly string[] = []): string {
  const [, method = '', path = ''] = /^(\S*) ?(.*)$/s.exec(jsonText(pattern))!
  const {
    path: target,
    json,
    form,
    ...rest
  } = isJsonObject(pattern) ? pattern : { method, path, json: undefined, form: undefined }
  const [, origin, pathname = '', query] = /^(https?:\/\/[^/]*)?([^?]*)(.*)$/s.exec(jsonText(target))!
  const parameters = [...new URLSearchParams(query)].filter(([name]) => !ignored.includes(name)).sort()
  const bodies = [json, form].map((body) => (body === undefined ? [] : [withSortedKeys(withoutKeys(body, ignored))]))
  return stringifyJson([origin, splitPath(pathname).map(percentDecode), parameters, bodies, withSortedKeys(rest)])
}

/** The texts between the places where an identity takes any value. */
export function fixedPartsOf(identity: string): string[] {
  return [`"${REDACTED}"`, '{"exists":true}', SECRET_IN_PATH, SECRET_IN_TEXT].reduce(
    (parts, wildcard) => parts.flatMap((part) => part.split(wildcard)),
    [identity],
  )
}

/** Whether the pattern with these fixed parts may take the requests of another. It errs towards yes. */
export function covers(parts: readonly string[], identity: string): boolean {
  let offset = 0
  return parts.every((part) => (offset = identity.indexOf(part, offset)) !== -1)
}
