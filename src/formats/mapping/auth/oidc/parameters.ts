import { isJsonObject } from '../../../../basics/json'
import type { RequestView } from '../../../../engine/request-view'

/** Those of a form, or of JSON, which some providers take too. An empty value counts as none. */
export function bodyParameters({ json, form }: RequestView): URLSearchParams {
  const pairs: [string, unknown][] = isJsonObject(json) ? Object.entries(json) : form
  return new URLSearchParams(
    pairs.filter((pair): pair is [string, string] => typeof pair[1] === 'string' && pair[1] !== ''),
  )
}
