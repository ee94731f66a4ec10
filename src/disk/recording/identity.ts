import { isJsonObject, jsonText, stringifyJson, type Json } from '../../basics/json'
import { percentDecode } from '../../basics/text'
import { splitPath } from '../../engine/request-view'
import { withSortedKeys } from '../../formats/har/canonical'

/**
 * The same text for recorded patterns that match the same requests, such as `/a` and `/a/`, or one query in two orders.
 * They must share a mapping, since at replay the first would answer for both.
 */
export function identityOf(pattern: Json | undefined): string {
  const [, method = '', path = ''] = /^(\S*) ?(.*)$/s.exec(jsonText(pattern))!
  const { path: target, ...rest } = isJsonObject(pattern) ? pattern : { method, path }
  const [, origin, pathname = '', query] = /^(https?:\/\/[^/]*)?([^?]*)(.*)$/s.exec(jsonText(target))!
  const parameters = [...new URLSearchParams(query)].map(stringifyJson).sort()
  return stringifyJson([origin, splitPath(pathname).map(percentDecode), parameters, withSortedKeys(rest)])
}
