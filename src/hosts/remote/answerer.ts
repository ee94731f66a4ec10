import { once } from 'node:events'
import { rmSync } from 'node:fs'
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http'
import { Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { messageOf } from '../../basics/errors'
import { isStream } from '../../engine/reply'
import { dispatch, type Outcome } from '../../instance/dispatch'
import type { MockInstance } from '../../instance/mock-instance'
import { toIncoming } from '../http/node-messages'
import { mayBeOwnServer } from '../tcp/own-server'
import { LENIENT } from '../tcp/relay'
import { newAnswererId, socketOf } from './addresses'
import { packed, socketLink, unpacked, type Question, type Verdict } from './messages'

/** Answers the requests of other processes over a local socket, and gives the id that leads to it. */
export async function startAnswerer(instanceFor: (mark: string) => MockInstance | undefined): Promise<string> {
  const id = newAnswererId()
  const server = createServer(
    { maxHeaderSize: LENIENT.maxHeaderSize * 2, keepAliveTimeout: 0, requestTimeout: 0 },
    (request, response) => respond(request, response, instanceFor).catch(() => response.destroy()),
  )
  await once(
    server
      .on('connection', (socket) => socket.unref())
      .listen(socketOf(id))
      .unref(),
    'listening',
  )
  if (process.platform !== 'win32') process.once('exit', () => rmSync(socketOf(id), { force: true }))
  return id
}

async function respond(
  request: IncomingMessage,
  response: ServerResponse,
  instanceFor: (mark: string) => MockInstance | undefined,
): Promise<void> {
  const { mark, method, url, headers, isOptional, isSocket } = unpacked<Question>(request)
  const instance = instanceFor(mark)
  if (!instance) return void response.writeHead(200, packed({ kind: 'test-ended' })).end()

  const gone = new AbortController()
  response.once('close', () => response.writableFinished || gone.abort())
  const incoming = { ...toIncoming(request, url, gone.signal), method, headers: new Headers(headers) }
  const outcome = await (isSocket
    ? dispatch(
        [instance],
        { ...incoming, body: undefined, isSocket },
        { isOptional: mayBeOwnServer([instance], url, 'raw', true) },
      )
    : dispatch([instance], incoming, { isOptional }))
  for (const [name, value] of Object.entries(packed(verdictOf(outcome)))) response.setHeader(name, value)
  if (!outcome.kind && outcome.converse) {
    response.flushHeaders()
    const { deliver, peerOver } = socketLink()
    return deliver(request, outcome.converse(peerOver(response)))
  }
  const body = outcome.kind ? undefined : outcome.body
  if (!isStream(body)) return void response.end(body)
  response.flushHeaders()
  await pipeline(Readable.from(body), response)
}

function verdictOf(outcome: Outcome): Verdict {
  if (outcome.kind === 'network-error')
    return { kind: outcome.kind, fault: outcome.fault, report: outcome.failure && messageOf(outcome.failure) }
  if (outcome.kind)
    return { kind: outcome.isUnmatched ? 'unmatched' : 'passthrough', headerChanges: outcome.headerChanges }
  const { status, statusText, headers, omittedSize, body } = outcome
  return { status, statusText, headers, omittedSize, hasBody: body !== undefined }
}
