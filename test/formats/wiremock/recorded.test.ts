// The fixtures hold what WireMock 3.13.2 answered, with the host api.test:8080.
import fs from 'node:fs'
import { describe, expect, test } from 'vitest'
import { load } from '../../support/project'

const fixture = (name) =>
  JSON.parse(fs.readFileSync(new URL(`../../../fixtures/wiremock/${name}.json`, import.meta.url), 'utf8'))

async function serve(stubs, files = {}) {
  const bodies = Object.fromEntries(Object.entries<string>(files).map(([name, text]) => [`__files/${name}`, text]))
  const { send } = await load({ 'mappings/stubs.json': JSON.stringify({ mappings: stubs }), ...bodies }, { entry: '.' })
  // As bytes, a body gets no content type of its own.
  return ({ method = 'GET', path, headers, body }) =>
    send(`${method} http://api.test:8080${path}`, { headers, body: (body && Buffer.from(body)) || undefined })
}

describe('matching', () => {
  for (const { pattern, matches, misses } of fixture('matching'))
    test(`${JSON.stringify(pattern)}`, async () => {
      const send = await serve([{ request: pattern, response: {} }])
      const answered = []
      for (const request of [...matches, ...misses]) if (await send(request)) answered.push(request)
      expect(answered).toEqual(matches)
    })
})

describe('templates', () => {
  const { stub, request } = fixture('template-setting')
  for (const { template, body, fails } of fixture('templates'))
    test(`${JSON.stringify(template)}`, async () => {
      const rendered = serve([{ ...stub, response: { ...stub.response, body: template } }])
        .then((send) => send(request))
        .then((response) => response!.text())
      const blamed = ({ message }) => (message.includes('stubs.json') ? { fails: true } : message)
      expect(await rendered.catch(blamed)).toEqual(fails ? { fails } : body)
    })
})

describe('responses', () => {
  async function answerOf(response) {
    if (!response) return 'unmatched'
    const headers = [...response.headers].filter(([name]) => /^(x-|content-type|location)/.test(name))
    return {
      status: response.status,
      headers: headers.length > 0 ? Object.fromEntries(headers) : undefined,
      body: await response.text(),
    }
  }

  for (const { name, stubs, files, exchanges } of fixture('responses'))
    test(`${name}`, async () => {
      const loading = serve(stubs, files)
      for (const { request, answer } of exchanges)
        expect(await loading.then((send) => send(request)).then(answerOf, () => 'fails')).toEqual(answer)
    })
})
