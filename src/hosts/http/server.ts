import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http'
import { finished } from 'node:stream/promises'
import { LimitError } from '../../basics/limits'
import { headerOf, type HeaderList, type HttpReply } from '../../engine/reply'
import { dispatch, type Outcome } from '../../instance/dispatch'
import type { MockInstance } from '../../instance/mock-instance'
import { corsHeaders } from './cors'
import { asksForSocket, sendReply, toIncoming } from './node-messages'
import { ROUTES_HINT, textReply } from './text-reply'
import { afterEarlierAnswers, messageThatUpgradesIf, responseTo } from './upgrades'

export interface ServerOptions {
  /** Asked for each request, so that a reload needs no restart. */
  current(): MockInstance
  /** Let pages of any origin call. */
  cors?: boolean
  /** Sees each request first. What it answers gets no CORS headers. */
  control?: { answer(request: IncomingMessage): Promise<HttpReply> | undefined }
}

const LONGEST_DRAIN = 10_000

/** The engine behind a real port. */
export function createMockServer(options: ServerOptions): Server {
  const serve = (request: IncomingMessage, response: ServerResponse): void =>
    void respond(request, response, options).catch(() => response.destroy())
  return createServer({ IncomingMessage: messageThatUpgradesIf(asksForSocket) }, serve).on(
    'upgrade',
    (request, socket, early) => {
      socket.on('error', () => {}).unshift(early)
      afterEarlierAnswers(request, () => serve(request, responseTo(request)))
    },
  ) as Server
}

async function respond(request: IncomingMessage, response: ServerResponse, options: ServerOptions): Promise<void> {
  const controlled = options.control?.answer(request)
  if (controlled) return sendReply(request, response, await controlled)
  const cors = options.cors ? corsHeaders(request) : []
  const isPreflight =
    cors.length > 0 && request.method === 'OPTIONS' && 'access-control-request-method' in request.headers
  const reply = isPreflight ? { status: 204, headers: [] } : await replyTo(request, response, options)
  if (!reply) return void response.destroy()

  const exposed: HeaderList =
    cors.length > 0 ? [['access-control-expose-headers', reply.headers.map(([name]) => name).join(', ')]] : []
  const headers = [
    ...reply.headers,
    ...[...cors, ...exposed].filter(([name]) => headerOf(reply.headers, name) === undefined),
  ]
  if (reply.status === 413 && !request.complete) await drained(request)
  await sendReply(request, response, { ...reply, headers })
}

/** A connection that closes on a client which is still sending breaks before that client has read its answer. */
async function drained(request: IncomingMessage): Promise<void> {
  await finished(request.resume(), { signal: AbortSignal.timeout(LONGEST_DRAIN) }).catch(() => {})
}

/** `undefined` asks for the connection to be dropped. */
async function replyTo(
  request: IncomingMessage,
  response: ServerResponse,
  { current }: ServerOptions,
): Promise<HttpReply | undefined> {
  const { url: target = '/', headers } = request
  const host = headers.host ?? 'localhost'
  const url = target.startsWith('/') ? `http://${host}${target}` : target
  if (/[/\\@?#]/.test(host) || !/^https?:/.test(url) || !URL.canParse(url))
    return textReply(400, 'The request has no valid URL')

  const gone = new AbortController()
  response.once('close', () => response.writableFinished || gone.abort())
  const isSocket = (request as IncomingMessage & { upgrade: boolean }).upgrade
  const outcome = await dispatch([current()], { ...toIncoming(request, url, gone.signal), isSocket })
  if (outcome.kind === 'network-error' && outcome.fault === 'connection-reset') request.socket.resetAndDestroy()
  const isForAdmin =
    outcome.kind === 'network-error' && outcome.isUnmatched && /^\/__(admin|mockweave)($|[/?])/.test(target)
  if (!isForAdmin) return toReply(outcome)
  return textReply(
    404,
    `${target.startsWith('/__admin') ? 'mockweave has no WireMock admin API' : 'The inspector is off'}. ${ROUTES_HINT}`,
  )
}

function toReply(outcome: Outcome): HttpReply | undefined {
  if (!outcome.kind) return outcome
  if (outcome.kind === 'passthrough')
    return textReply(502, 'A server has nowhere to pass a request through to: use "proxy" with a base URL')
  const { failure, isUnmatched } = outcome
  if (!failure) return undefined
  if (!(failure.cause instanceof LimitError && failure.cause.limit === 'bodyBytes'))
    return textReply(isUnmatched ? 404 : 500, failure.message)
  const refusal = textReply(413, failure.message)
  return { ...refusal, headers: [...refusal.headers, ['connection', 'close']] }
}
