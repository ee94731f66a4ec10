import { setupServer as ours } from 'mockweave/msw/node'
import { setupServer as theirs } from 'msw/node'
import { expect, test, vi } from 'vitest'
import { CLIENTS } from '../../support/clients'
import { startServer } from '../../support/server'

/** All requests are for this server, so whatever a mock lets through shows as a hit. */
function realServer() {
  return startServer(({ url, headers }, response, body) => {
    if (url === '/real-redirect') return void response.writeHead(302, { location: '/target' }).end()
    const marks = Object.entries(headers).filter(([name, value]) => /^(x-|cookie)/.test(name) || /msw/.test(`${value}`))
    response.setHeader('x-real', 'yes').end(JSON.stringify({ url, marks, body: String(body) }))
  })
}

async function play(setupServer, scenario) {
  const real = await realServer()
  const printed: string[] = []
  const spies = (['log', 'warn', 'error', 'groupCollapsed'] as const).map((level) =>
    // The first line, since mockweave goes on with its near-miss report.
    vi.spyOn(console, level).mockImplementation((first) => void printed.push(`${level} ${`${first}`.split('\n')[0]}`)),
  )
  const servers: { close(): void }[] = []
  const create = (...handlers) => servers[servers.push(setupServer(...handlers)) - 1]
  const listen = (handlers, options?) => {
    const server = create(...handlers)
    server.listen(options)
    return server
  }
  const url = (path = '/a') => real.url + path
  const get = (path?, init?) => CLIENTS.fetch(url(path), init)
  try {
    const result = await scenario({ create, listen, url, get })
    expect(result).toBeDefined()
    const seen = JSON.stringify({ result, printed, hits: real.seen })
    return JSON.parse(seen.replaceAll(/(?<=127\.0\.0\.1:)\d+/g, 'PORT'))
  } finally {
    for (const server of servers) server.close()
    for (const spy of spies) spy.mockRestore()
  }
}

/** Plays each scenario on MSW's server and on ours. Its result, the console and the real server's hits must agree. */
export function compareWithMsw(scenarios: Record<string, (tools) => unknown>) {
  test.each(Object.entries(scenarios))('%s', async (_, scenario) => {
    // Ours goes first, so that MSW's cookie store holds nothing of this scenario yet.
    const actual = await play(ours, scenario)
    expect(actual).toEqual(await play(theirs, scenario))
  })
}
