const pairs = (headers) => Object.entries(headers).map(([name, value]) => ({ name, value }))

/** An entry of a HAR file. `line` is such as `GET /path`. */
export function entry(line, content, { status = 200, headers = {}, ...request } = {}) {
  const [method, path] = line.split(' ')
  return {
    request: {
      method,
      url: `http://api.test${path}`,
      headers: pairs({ ':authority': 'api.test' }),
      bodySize: 0,
      ...request,
    },
    response: { status, headers: pairs(headers), content: { mimeType: 'text/plain', ...content } },
  }
}

export const har = (...entries) => JSON.stringify({ log: { version: '1.2', entries } }, undefined, 2)
