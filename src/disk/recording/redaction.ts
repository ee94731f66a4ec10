import { isJsonObject, mapValues, type Json } from '../../basics/json'
import { spelledLike } from '../../basics/spelling'
import { REDACTED } from '../../formats/mapping/exact'
import { formDecode } from '../../languages/java/value'
import type { MockOptions } from '../../instance/types'

const SECRET_NAME =
  /authorization|cookie|token(?!s|[-_]?type)|secret|passw(or)?d|(api|access|private)[-_]?key|credential|signature|session[-_]?id|^(jwt|pwd|auth)$/i
// In a URL these are secrets too. As JSON keys they mostly are not.
const SECRET_IN_QUERY = /^(key|sig)$/i

/** Replaces the values that must not be written down. */
export class Redaction {
  constructor(private readonly names?: MockOptions['redact']) {}

  isSecret(name: string): boolean {
    if (!this.names) return SECRET_NAME.test(name)
    return this.names.some((rule) =>
      typeof rule === 'string' ? rule.toLowerCase() === name.toLowerCase() : name.search(rule) !== -1,
    )
  }

  /** The `name=value` pairs in a query, a form or a URL. The rest stays as it was written. */
  pairs(text: string): string {
    return text.replace(/(^|[?&#])([^=&?#]+)=[^&#>]*/g, (pair, start: string, name: string) =>
      this.isSecret(formDecode(name)) || (!this.names && SECRET_IN_QUERY.test(name))
        ? `${start}${name}=${REDACTED}`
        : pair,
    )
  }

  json(value: Json, isSecret: boolean = false): Json {
    if (Array.isArray(value))
      return spelledLike(
        value.map((item) => this.json(item, isSecret)),
        value,
      )
    if (isJsonObject(value))
      return spelledLike(
        mapValues(value, (item, key) => this.json(item, isSecret || this.isSecret(key))),
        value,
      )
    return isSecret && value !== null && typeof value !== 'boolean' ? REDACTED : value
  }

  header(name: string, value: string): string {
    if (/^(location|link|content-location)$/i.test(name)) return this.pairs(value)
    const isCookie = name.toLowerCase() === 'set-cookie'
    if (!this.isSecret(name) && !(isCookie && this.isSecret('cookie'))) return value
    return isCookie ? value.replace(/=[^;]+/, `=${REDACTED}`) : REDACTED
  }
}
