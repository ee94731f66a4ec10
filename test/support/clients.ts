import nodeHttp from 'node:http'
import { text } from 'node:stream/consumers'

/** A real server always adds these, and MSW never does. */
const OF_CONNECTION = /^(connection|keep-alive|transfer-encoding|content-length|date)$/
const ownHeaders = (headers) => [...headers].filter(([name]) => !OF_CONNECTION.test(name))

async function described(response) {
  const { status, ok, redirected, headers } = response
  return { status, ok, redirected, headers: ownHeaders(headers), body: await response.text() }
}

const failure = ({ name, message, code }) => ({ name, message, code })

/** Each gives the response, or the error, as plain data. */
export const CLIENTS = {
  fetch: (url, init?) => fetch(url, init).then(described, failure),
  'node:http': (url, { body, ...options }: Record<string, unknown> = {}) =>
    new Promise((resolve) => {
      const answered = async (response) =>
        resolve({
          status: response.statusCode,
          headers: ownHeaders(Object.entries(response.headers)).sort(),
          body: await text(response),
        })
      nodeHttp
        .request(url, options, answered)
        .on('error', (error) => resolve(failure(error as never)))
        .end(body)
    }),
}
