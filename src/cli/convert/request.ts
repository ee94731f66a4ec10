import type { JsonObject } from '../../basics/json'
import { JavaRegex } from '../../languages/java-regex'

/** The `request` of a mapping for a path in the style `/users/{id}`. `more` are its other conditions. */
export function requestOf(method: string, base: string, template: string, more: JsonObject): JsonObject | string {
  const path = template.replace(
    /(?<=\/)\{([^{}]+)\}(?=\/|$)/g,
    (_, name: string) => `:${name.replace(/^(?=\d)|\W/g, '_')}`,
  )
  if (!path.includes('{'))
    return Object.keys(more).length === 0 ? `${method} ${base}${path}` : { method, path: base + path, ...more }
  // Only a regex can say a parameter that is part of a segment.
  return {
    method,
    uri: (base.replace(/^https?:\/\/[^/]*/, '') + template)
      .split(/\{[^{}]+\}/)
      .map(JavaRegex.quote)
      .join('[^/]+'),
    ...more,
  }
}

/** An empty value, or one with a variable, stands for any. */
export function conditionsOf(key: string, pairs: readonly (readonly [string, string])[]): JsonObject {
  const matchers = pairs.map(([name, value]) => [
    name,
    value === '' || value.includes('{') ? { exists: true } : { equals: value },
  ])
  return pairs.length === 0 ? {} : { [key]: Object.fromEntries(matchers) }
}
