import { once } from 'node:events'
import { WebSocket } from 'ws'

/**
 * Sends each request in turn, and tells what came back. Mocks that would reach out or hang are stopped at their match.
 * A request with `test` begins a test of that name, and one with `scenario` chooses that first.
 */
export async function play(mocks, requests) {
  const answers = []
  for (const { url, isStopped, test, scenario, ...init } of requests) {
    if (test) mocks.reset()
    if (test) mocks.currentTest = () => ({ file: `${mocks.options.root}/a.test.js`, titles: [test] })
    if (scenario) mocks.scenario(scenario)
    const signal = isStopped ? AbortSignal.abort() : undefined
    const response = await mocks.handle(new Request(url, { ...init, signal })).catch(({ name }) => name)
    const mapping = mocks.requests().at(-1).mapping ?? null
    if (isStopped) answers.push({ mapping })
    else if (typeof response !== 'object') answers.push({ mapping, outcome: response ?? 'unmatched' })
    else {
      const { status, statusText, headers } = response
      const body = await response.text().catch(() => null)
      answers.push({ mapping, status, ...(statusText && { statusText }), headers: [...headers], body })
    }
  }
  return answers
}

/** Opens a socket, sends `messages`, and tells all that came until it closed. */
export async function converse({ url, protocol, messages }) {
  const socket = new WebSocket(url, protocol)
  const received = []
  socket.on('open', () => messages.forEach((message) => socket.send(message)))
  socket.on('message', (data, isBinary) => received.push({ text: String(data), isBinary }))
  const [code, reason] = await once(socket, 'close')
  return { protocol: socket.protocol, received, code, reason: String(reason) }
}
