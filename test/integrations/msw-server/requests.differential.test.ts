import { gzipSync } from 'node:zlib'
import { bypass, delay, graphql, http, HttpResponse, passthrough } from 'msw'
import { describe } from 'vitest'
import { CLIENTS } from '../../support/clients'
import { compareWithMsw } from './harness'

const ok =
  (body = 'ok') =>
  () =>
    HttpResponse.text(body)
const json = (value) => HttpResponse.json(value)
const post = (body, headers?) => ({ method: 'POST', body, headers })
const fail = (thrown) => () => {
  throw thrown
}
const streamOf = (...pieces) => ReadableStream.from(pieces.map((piece) => new TextEncoder().encode(piece)))
const operation = (query, variables?) =>
  post(JSON.stringify({ query, variables }), { 'content-type': 'application/json' })
const withStack = (error) => Object.assign(error, { stack: 'the stack' })

/** The handlers, and the path and settings of one request. */
const EXCHANGES = {
  'a literal path': (url) => [[http.get(url('/a'), ok())]],
  'parameters, decoded': (url) => [[http.get(url('/:a/:b'), ({ params }) => json(params))], '/x%20y/%C3%A9'],
  'an optional parameter': (url) => [[http.get(url('/a/:b?'), ({ params }) => json(params))]],
  'a repeated parameter': (url) => [[http.get(url('/a/:b+'), ({ params }) => json(params))], '/a/1/2'],
  'a star for the origin': () => [[http.get('*/a', ({ params }) => json(params))]],
  'a star for the rest': (url) => [[http.get(url('/a/*'), ({ params }) => json(params))], '/a/b/c'],
  'a regex': () => [[http.get(/\/(?<name>\w)$/, ({ params }) => json(params))]],
  'a predicate': () => [[http.get(({ request }) => request.url.endsWith('b'), ok()), http.get('*', ok('other'))]],
  'a trailing slash': (url) => [[http.get(url('/a'), ok())], '/a/'],
  'a path in other case': (url) => [[http.get(url('/a'), ok())], '/A'],
  'a query': (url) => [[http.get(url('/a'), ({ request }) => json(request.url))], '/a?b=1&b=%20'],
  'a relative path without a page': () => [[http.get('/a', ok())]],
  'another origin': () => [[http.get('https://api.test/a', ok())]],
  'another method': (url) => [[http.post(url(), ok())]],
  'any method': (url) => [[http.all(url(), ({ request }) => json(request.method))], '/a', { method: 'PATCH' }],
  'the first of two': (url) => [[http.get(url('/:any'), ok('first')), http.get(url(), ok('second'))]],
  'a handler that falls through': (url) => [[http.get(url(), () => {}), http.get('*', ok('next'))]],
  'a handler that returns nothing': (url) => [[http.get(url(), () => {})]],
  'passthrough()': (url) => [[http.post(url(), passthrough), http.post(url(), ok())], '/a', post('body')],
  'passthrough() after the body was read': (url) => [
    [http.post(url(), ({ request }) => request.clone().text().then(passthrough))],
    '/a',
    post('body'),
  ],
  'a header that is set for the next handler': (url) => [
    [
      http.get(url(), ({ request }) => request.headers.set('x-user', 'ada')),
      http.get(url(), ({ request }) => json(request.headers.get('x-user'))),
    ],
  ],
  'one requestId': (url, ids = new Set()) => [
    [
      http.get(url(), ({ requestId }) => void ids.add(requestId)),
      http.get(url(), (info) => json(ids.has(info.requestId))),
    ],
  ],
  'a text body': (url) => [[http.post(url(), async ({ request }) => json(await request.text()))], '/a', post('é ✓')],
  'a JSON body': (url) => [[http.post(url(), async ({ request }) => json(await request.json()))], '/a', post('[1]')],
  'a cookie header': (url) => [
    [http.get(url(), ({ cookies }) => json(cookies))],
    '/a',
    { headers: { cookie: 'a=1; b=2' } },
  ],
  'a status and headers': (url) => [
    [http.get(url(), () => HttpResponse.text('x', { status: 418, headers: { 'x-a': '1' } }))],
  ],
  'status 204': (url) => [[http.get(url(), () => new HttpResponse(null, { status: 204 }))]],
  'status 407': (url) => [[http.get(url(), () => new HttpResponse(null, { status: 407 }))]],
  'status 421': (url) => [[http.get(url(), () => new HttpResponse(null, { status: 421 }), { once: true })]],
  'status 999': (url) => [[http.get(url(), () => new HttpResponse('odd', { status: 999 }))]],
  'a stream': (url) => [[http.get(url(), () => new HttpResponse(streamOf('a', 'b')))]],
  XML: (url) => [[http.get(url(), () => HttpResponse.xml('<a/>'))]],
  bytes: (url) => [[http.get(url(), () => HttpResponse.arrayBuffer(new Uint8Array([65, 66]).buffer))]],
  'a delay': (url) => [[http.get(url(), () => delay(5).then(ok()))]],
  'a redirect': (url) => [[http.get(url(), () => HttpResponse.redirect(url('/b'))), http.get(url('/b'), ok())]],
  'a network error': (url) => [[http.get(url(), () => HttpResponse.error())]],
  'a thrown error': (url) => [[http.get(url(), fail(withStack(new RangeError('no')))), http.get(url(), ok())]],
  'a thrown text': (url) => [[http.get(url(), fail('no'))]],
  'a thrown response': (url) => [[http.get(url(), fail(new Response('no', { status: 401 })))]],
  'a thrown system error': (url) => [
    [http.get(url(), fail(Object.assign(new Error('no'), { code: 'EPIPE', errno: -32 })))],
  ],
  'a patched real response': (url) => [
    [http.get(url(), async ({ request }) => json({ real: (await (await fetch(bypass(request.url))).json()).marks }))],
  ],
  'a GraphQL query': () => [
    [
      graphql.query('Other', ok()),
      graphql.query('Me', ({ variables, operationName }) => json({ variables, operationName })),
    ],
    '/graphql',
    operation('query Me($id: ID) { me }', { id: 7 }),
  ],
  'a GraphQL mutation': () => [
    [graphql.query('Save', ok('query')), graphql.mutation(/^Sa/, ok('mutation'))],
    '/graphql',
    operation('mutation Save { save }'),
  ],
  'a GraphQL link': (url) => [
    [graphql.link(url('/other')).operation(ok('other')), graphql.link(url('/graphql')).operation(ok())],
    '/graphql',
    operation('{ me }'),
  ],
  'a GraphQL query by GET': () => [[graphql.query('Me', ok())], '/graphql?query=query+Me+%7Bme%7D'],
  'an anonymous GraphQL query': () => [[graphql.query('Me', ok())], '/graphql', operation('{ me }')],
}

describe.each(Object.entries(CLIENTS))('with %s', (_, send) => {
  const played =
    (exchange) =>
    ({ listen, url }) => {
      const [handlers, path, init] = exchange(url)
      listen(handlers)
      return send(url(path), init)
    }
  compareWithMsw(Object.fromEntries(Object.entries(EXCHANGES).map(([name, exchange]) => [name, played(exchange)])))
})

describe('what only fetch has', () => {
  const seenBy =
    (read, init) =>
    ({ listen, url, get }) => {
      listen([http.all(url(), async ({ request }) => json(await read(request)))])
      return get('/a', init)
    }
  const settings = ({ credentials, cache, redirect, keepalive, mode, referrerPolicy }) => ({
    credentials,
    cache,
    redirect,
    keepalive,
    mode,
    referrerPolicy,
  })
  const changing =
    (change, answer) =>
    ({ listen, url, get }) => {
      listen([http.get(url(), ({ request }) => (change(request.headers), answer?.()))])
      return get('/a', { headers: { 'x-old': '1' } })
    }
  const form = new FormData()
  form.append('file', new File(['content'], 'a.txt'))

  compareWithMsw({
    'the default settings': seenBy(settings, undefined),
    'credentials and redirect': seenBy(settings, { credentials: 'include', redirect: 'manual' }),
    'cache and keepalive': seenBy(settings, { ...post('x'), cache: 'no-store', keepalive: true, redirect: 'error' }),
    'mode and referrer policy': seenBy(settings, { mode: 'no-cors', referrerPolicy: 'origin' }),
    'no headers but those that were given': seenBy(({ headers }) => [...headers], post('x', { 'X-A': '1' })),
    'a header that Node would refuse': seenBy(({ headers }) => [...headers], { headers: { 'keep-alive': '5' } }),
    'an upload': seenBy(async (request) => (await request.formData()).get('file').text(), post(form)),
    'an answer to HEAD': seenBy(({ method }) => method, { method: 'HEAD' }),
    'a header that is set for the server': changing((headers) => headers.set('x-new', '2'), passthrough),
    'a header that is removed for the server': changing((headers) => headers.delete('x-old'), undefined),
    'a header that is added to': changing((headers) => headers.append('x-old', '2'), passthrough),
    'a bypass with a longer body': ({ listen, url, get }) => {
      listen([http.post(url(), ({ request }) => fetch(bypass(new Request(request, post('much longer')))))], {
        onUnhandledRequest: 'error',
      })
      return get('/a', post('short'))
    },
    'a redirect of the real server': ({ listen, url, get }) => {
      listen([http.get(url('/real-redirect'), passthrough), http.get(url('/target'), ok())], {
        onUnhandledRequest: 'error',
      })
      return get('/real-redirect')
    },
    'a manual redirect': ({ listen, url, get }) => {
      listen([http.get(url(), () => HttpResponse.redirect(url('/b'), 307))])
      return get('/a', { redirect: 'manual' })
    },
    'a compressed answer': ({ listen, url, get }) => {
      listen([http.get(url(), () => new Response(gzipSync('packed'), { headers: { 'content-encoding': 'gzip' } }))])
      return get()
    },
    'a compressed answer after close': async ({ listen, url, get }) => {
      const packed = () => new Response(gzipSync('packed'), { headers: { 'content-encoding': 'gzip' } })
      const server = listen([http.post(url(), () => (server.close(), delay(20).then(packed)))])
      return get('/a', post('sent'))
    },
    'an answer that is not compressed as it says': ({ listen, url }) => {
      listen([http.get(url(), () => HttpResponse.text('plain', { headers: { 'content-encoding': 'gzip' } }))])
      return fetch(url()).then((response) => response.text().catch(() => 'unreadable'))
    },
    'an override that comes after the call': ({ listen, url, get }) => {
      const server = listen([http.get(url(), ok('earlier'))])
      const answering = get()
      server.use(http.get(url(), ok('later')))
      return answering
    },
    'an abort': ({ listen, url, get }) => {
      const controller = new AbortController()
      listen([http.get(url(), () => (controller.abort(), delay(20).then(ok())))])
      return get('/a', { signal: controller.signal })
    },
    'a file URL': ({ listen }) => {
      listen([http.get('file:///app/module.wasm', ok())])
      return CLIENTS.fetch('file:///app/module.wasm')
    },
    'a mocked cookie, after a reset too': async ({ listen, url, get }) => {
      const server = listen([
        http.get(url('/jar/in'), () => HttpResponse.text('', { headers: { 'set-cookie': 'session=7; Path=/jar' } })),
        http.get('*', ({ cookies }) => json(cookies.session ?? null)),
      ])
      await get('/jar/in')
      server.resetHandlers()
      return [await get('/jar/me'), await get('/elsewhere')]
    },
  })
})
