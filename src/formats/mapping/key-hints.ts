import { REQUEST_KEYS, RESPONSE_KEYS } from './keys'

// What to say of a key that stands at the wrong level, or that comes from MSW, nock or axios.

const each = (keys: readonly string[], hint: (key: string) => string): Record<string, string> =>
  Object.fromEntries(keys.map((key) => [key, hint(key)]))

export const MAPPING_HINTS = {
  ...each(REQUEST_KEYS, (key) => `Put it under "request": request: { ${key}: ... }.`),
  ...each(RESPONSE_KEYS, (key) =>
    (REQUEST_KEYS as string[]).includes(key)
      ? `Put it under "response" to send it, or under "request" to match it: response: { ${key}: ... }.`
      : `Put it under "response": response: { ${key}: ... }.`,
  ),
  url: 'Write it as request: GET /path, or with a full URL.',
  reply: 'Write response: { status: 200, json: ... }.',
  once: 'Write times: 1.',
}

export const ROOT_HINTS = {
  ...MAPPING_HINTS,
  ...each(
    ['onUnmatched', 'passthrough', 'record', 'seed', 'limits', 'root'],
    (key) => `It is an option, which comes second: setupMockServer(source, { ${key}: ... }).`,
  ),
}

export const REQUEST_HINTS = {
  url: 'Write "path", which may be a full URL, and put parameters under "query".',
  ...each(['params', 'searchParams'], () => 'Write "query" for the query, and :name in "path" for a segment.'),
  data: 'Write "json", "form" or "body".',
  times: 'It belongs beside "request" in a mapping, and in the second argument of toHaveReceived.',
}

export const RESPONSE_HINTS = {
  statusCode: 'Write "status".',
  data: 'Write "json".',
  text: 'Write "body".',
}
