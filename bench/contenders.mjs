// Each contender starts answering `GET https://api.test/things<n>/:id` for `count` values of n.
const thing = (n) => ({ n, name: 'thing' })

async function msw(name, handlersOf) {
  const [core, { setupServer }] = await Promise.all([import(name), import(`${name}/node`)])
  const server = setupServer(...handlersOf(core))
  server.listen()
  return { close: () => server.close() }
}

const handWritten =
  (name) =>
  ({ count }) =>
    msw(name, ({ http, HttpResponse }) =>
      Array.from({ length: count }, (_, n) =>
        http.get(`https://api.test/things${n}/:id`, () => HttpResponse.json(thing(n))),
      ),
    )

export const CONTENDERS = {
  mockweave: async ({ file }) => (await import('mockweave')).setupMockServer(file),
  msw2: handWritten('msw'),
  msw3: handWritten('msw3'),
  catchAll: ({ count }) =>
    msw('msw', ({ http, HttpResponse }) => [http.all('*', () => HttpResponse.json(thing(count - 1)))]),
  nock: async ({ count }) => {
    const { default: nock } = await import('nock')
    const scope = nock('https://api.test').persist()
    for (let n = 0; n < count; n++) scope.get(new RegExp(`^/things${n}/[^/]+$`)).reply(200, thing(n))
  },
  // A server of Node's with one fixed answer, in this process.
  loopback: async ({ count }) => {
    const { createServer } = await import('node:http')
    const body = JSON.stringify(thing(count - 1))
    const server = createServer((_, response) => response.setHeader('content-type', 'application/json').end(body))
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
    return { origin: `http://127.0.0.1:${server.address().port}` }
  },
  // A server that the benchmark has started on loopback.
  server: () => {},
}
