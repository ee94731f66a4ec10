import { bypass, http, HttpResponse, passthrough } from 'msw'
import { describe } from 'vitest'
import { CLIENTS } from '../../support/clients'
import { compareWithMsw } from './harness'

const answer = (body, options?) => http.get('*/a', () => HttpResponse.text(body), options)
const once = (body) => answer(body, { once: true })
const counting = () =>
  http.get('*/a', function* () {
    yield HttpResponse.text('1')
    return HttpResponse.text('2')
  })
const messageOf = (action) => {
  try {
    return action() ?? 'nothing was thrown'
  } catch (error) {
    return error.message.replaceAll('[MSW] ', '')
  }
}

/** Takes the steps in turn. A step of `get` sends a request, and the result is what those got. */
const steps =
  (handlers, ...list) =>
  async ({ listen, get }) => {
    const server = listen(handlers())
    const bodies: unknown[] = []
    for (const step of list) {
      if (step === 'get') bodies.push((await get()).body)
      else step(server)
    }
    return bodies
  }
const use =
  (...bodies) =>
  (server) =>
    server.use(...bodies.map((body) => answer(body)))
const reset = (server) => server.resetHandlers()
const restore = (server) => server.restoreHandlers()
const base = () => [answer('base')]

describe('handlers', () => {
  compareWithMsw({
    use: steps(base, use('a'), 'get', use('b', 'c'), 'get'),
    'use of nothing': steps(base, use(), 'get'),
    resetHandlers: steps(base, use('a'), reset, 'get'),
    'resetHandlers with others': steps(base, (server) => server.resetHandlers(answer('next')), use('a'), reset, 'get'),
    'resetHandlers drops the first ones': steps(
      base,
      (server) => server.resetHandlers(http.get('*/b', passthrough)),
      'get',
    ),
    once: steps(() => [once('once'), answer('base')], 'get', 'get'),
    'once stays used after a reset': steps(() => [once('once'), answer('base')], 'get', reset, 'get'),
    restoreHandlers: steps(base, (server) => server.use(once('once')), 'get', 'get', restore, 'get'),
    'a generator': steps(() => [counting()], 'get', 'get', 'get'),
    'a generator after a reset': steps(() => [counting()], 'get', reset, 'get'),
    close: steps(base, (server) => server.close(), 'get'),
    'listen after close': steps(base, use('a'), (server) => (server.close(), server.close(), server.listen()), 'get'),
    'use before listen': async ({ create, get }) => {
      const server = create()
      server.use(answer('early'))
      const before = await get()
      server.listen()
      return [before, await get()]
    },
    'once among concurrent requests': ({ listen, get }) => {
      listen([once('once'), answer('base')])
      return Promise.all([get(), get(), get()])
    },
    'one handler given twice': async ({ listen, get }) => {
      let calls = 0
      const handler = http.get('*', () => void calls++)
      listen([handler, handler])
      return [await get(), calls]
    },
    listHandlers: async ({ listen, get }) => {
      const handlers = [answer('base'), once('once'), http.post('*', passthrough)]
      const server = listen([handlers[0]])
      server.use(handlers[1], handlers[2])
      await get()
      const list = server.listHandlers()
      return [Object.isFrozen(list), list.map((handler) => [handlers.indexOf(handler), handler.isUsed])]
    },
    'a list in place of handlers': ({ create }) => [
      messageOf(() => create(base())),
      messageOf(() => create().use(base())),
    ],
  })
})

describe('boundary', () => {
  compareWithMsw({
    'passes arguments and the result at once': ({ listen }) => listen([]).boundary((a, b) => a + b)(1, 2),
    'passes an error': ({ listen }) => messageOf(listen([]).boundary(() => JSON.parse(''))),
    'keeps concurrent overrides apart': ({ listen, get }) => {
      const server = listen(base())
      const run = server.boundary((body) => (server.use(answer(body)), get()))
      return Promise.all([run('a'), run('b'), get()])
    },
    'inherits overrides, and resets to them': ({ listen, get }) => {
      const server = listen(base())
      use('outer')(server)
      return server.boundary(() => (use('inner')(server), reset(server), get()))()
    },
    'ignores later changes outside': ({ listen, get }) => {
      const server = listen(base())
      const inside = server.boundary(() => Promise.resolve().then(() => get()))()
      use('later')(server)
      return inside
    },
    nests: ({ listen, get }) => {
      const server = listen(base())
      const inner = server.boundary(() => (use('inner')(server), get()))
      return server.boundary(async () => (use('outer')(server), [await inner(), await get()]))()
    },
    'outlasts its function': ({ listen, get }) => {
      const server = listen(base())
      return new Promise(server.boundary((resolve) => (use('a')(server), void setTimeout(() => resolve(get()), 5))))
    },
    'keeps a replacement to itself': async ({ listen, get }) => {
      const server = listen(base())
      return [await server.boundary(() => (server.resetHandlers(answer('next')), get()))(), await get()]
    },
    'holds for node:http': ({ listen, url }) => {
      const server = listen(base())
      const run = server.boundary((body) => (server.use(answer(body)), CLIENTS['node:http'](url())))
      return Promise.all([run('a'), run('b')])
    },
  })
})

describe.each(Object.entries(CLIENTS))('with %s', (_, send) => {
  const unhandled =
    (onUnhandledRequest, path = '/b') =>
    ({ listen, url }) => {
      listen(base(), { onUnhandledRequest })
      return send(url(path), { method: 'POST', body: 'sent' })
    }
  const EVENTS = [
    'request:start',
    'request:match',
    'request:unhandled',
    'request:end',
    'response:mocked',
    'response:bypass',
    'unhandledException',
  ]
  const events =
    (...handlers) =>
    async ({ listen, url }) => {
      const server = listen(handlers)
      const [seen, ids] = [[] as unknown[], new Set()]
      for (const name of EVENTS)
        server.events.on(name, ({ request, requestId, response, error }) => {
          ids.add(requestId)
          seen.push(
            Promise.all([
              name,
              request.method,
              request.url,
              response?.status,
              response?.headers.get('content-type'),
              response?.text(),
              error?.message,
            ]),
          )
        })
      const result = await send(url())
      return [result, await Promise.all(seen), ids.size]
    }
  const throwing = () => {
    throw Object.assign(new Error('no'), { stack: 'the stack' })
  }

  compareWithMsw({
    'unhandled by default': unhandled(undefined),
    'unhandled with warn': unhandled('warn'),
    'unhandled with bypass': unhandled('bypass'),
    'unhandled with error': unhandled('error'),
    'an unhandled asset': unhandled('error', '/logo.png'),
    'unhandled with a quiet function': unhandled(() => {}),
    'unhandled with a function that warns': unhandled((_, print) => print.warning()),
    'unhandled with a function that throws': unhandled(throwing),
    'events of a mocked request': events(answer('base')),
    'events of an unhandled request': events(),
    'events of a passthrough': events(http.get('*', passthrough)),
    'events of a handler without an answer': events(http.get('*', () => {})),
    'events of a handler that throws': events(http.get('*', throwing)),
    'events of a network error': events(http.get('*', () => HttpResponse.error())),
  })
})

compareWithMsw({
  'an unhandled upgrade of node:http is refused': ({ listen, url }) => {
    listen([], { onUnhandledRequest: 'error' })
    return CLIENTS['node:http'](url(), { headers: { connection: 'upgrade', upgrade: 'h2c' } })
  },
})

describe('events', () => {
  const heardAfter =
    (change) =>
    async ({ listen, get }) => {
      const { events } = listen(base())
      const heard: string[] = []
      const listener = ({ type }) => void heard.push(type)
      for (const name of ['request:start', 'request:end']) events.on(name, listener)
      change(events, listener)
      await get()
      await get()
      return heard
    }
  compareWithMsw({
    removeListener: heardAfter((events, listener) => events.removeListener('request:end', listener)),
    'removeAllListeners of one event': heardAfter((events) => events.removeAllListeners('request:start')),
    removeAllListeners: heardAfter((events) => events.removeAllListeners()),
    'a listener for one time': heardAfter((events, listener) =>
      events.once('request:match', (event) => listener(event)),
    ),
    'a listener for all events': heardAfter(
      (events, listener) => (events.removeAllListeners(), events.on('*', listener)),
    ),
    'a listener reads a copy of the body, and sets a header': async ({ listen, get }) => {
      const echo = async ({ request }) => HttpResponse.json([await request.text(), request.headers.get('x-a')])
      let body
      listen([http.post('*', echo)]).events.on('request:start', ({ request }) => {
        body = request.clone().text()
        request.headers.set('x-a', '1')
      })
      return [await get('/a', { method: 'POST', body: 'sent' }), await body]
    },
    'a bypass request': async ({ listen, url }) => {
      const heard: string[] = []
      listen(base(), { onUnhandledRequest: 'error' }).events.on('*', ({ type }) => heard.push(type))
      return [await CLIENTS.fetch(bypass(url())), heard]
    },
  })
})
