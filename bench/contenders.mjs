// Each contender answers `GET https://api.test/things<n>/:id` for `count` values of n, once its `start` has run.
// That function is also written into a suite's set-up file, so it refers to nothing outside itself.

const msw = {
  modules: ['msw', 'msw/node'],
  start: ({ count }, { http, HttpResponse }, { setupServer }) => {
    const handlers = Array.from({ length: count }, (_, n) =>
      http.get(`https://api.test/things${n}/:id`, () => HttpResponse.json({ n, name: 'thing' })),
    )
    const server = setupServer(...handlers)
    server.listen()
    return { reset: () => server.resetHandlers() }
  },
}

export const CONTENDERS = {
  mockweave: { modules: ['mockweave'], start: ({ file }, { setupMockServer }) => ({ mocks: setupMockServer(file) }) },
  // The least that can be done: no library, no checks, and nothing but the global fetch.
  stub: {
    modules: [],
    start: ({ count }) => {
      const things = new Map(Array.from({ length: count }, (_, n) => [`things${n}`, { n, name: 'thing' }]))
      globalThis.fetch = async (input, init) =>
        Response.json(things.get(new URL(new Request(input, init).url).pathname.split('/')[1]))
    },
  },
  fetchMock: {
    modules: ['fetch-mock'],
    start: ({ count }, { default: fetchMock }) => {
      fetchMock.mockGlobal()
      for (let n = 0; n < count; n++) fetchMock.get(`begin:https://api.test/things${n}/`, { n, name: 'thing' })
      return { reset: () => fetchMock.clearHistory() }
    },
  },
  mockAgent: {
    modules: ['undici'],
    start: ({ count }, { MockAgent, setGlobalDispatcher }) => {
      const agent = new MockAgent()
      agent.disableNetConnect()
      setGlobalDispatcher(agent)
      for (let n = 0; n < count; n++)
        agent
          .get('https://api.test')
          .intercept({ path: new RegExp(`^/things${n}/[^/]+$`) })
          .reply(200, { n, name: 'thing' })
          .persist()
    },
  },
  nock: {
    modules: ['nock'],
    start: ({ count }, { default: nock }) => {
      const scope = nock('https://api.test').persist()
      for (let n = 0; n < count; n++) scope.get(new RegExp(`^/things${n}/[^/]+$`)).reply(200, { n, name: 'thing' })
    },
  },
  msw2: msw,
  dropIn: { ...msw, modules: ['msw', 'mockweave/msw/node'] },
  dropInAlone: { ...msw, modules: ['mockweave', 'mockweave/msw/node'] },
  msw3: { ...msw, modules: ['msw3', 'msw3/node'] },
  // A server of Node's with one fixed answer, in this process.
  loopback: {
    modules: ['node:http'],
    start: async ({ count }, { createServer }) => {
      const body = JSON.stringify({ n: count - 1, name: 'thing' })
      const server = createServer((_, response) => response.setHeader('content-type', 'application/json').end(body))
      await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
      return { origin: `http://127.0.0.1:${server.address().port}` }
    },
  },
  // A server that the benchmark has started on loopback.
  server: { modules: [], start: () => {} },
}

export async function start(name, task) {
  const modules = []
  for (const specifier of CONTENDERS[name].modules) modules.push(await import(specifier))
  return (await CONTENDERS[name].start(task, ...modules)) ?? {}
}
