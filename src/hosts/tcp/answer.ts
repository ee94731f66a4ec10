import { messageOf } from '../../basics/errors'
import { andThen } from '../../basics/maybe-async'
import { isSocketEntry } from '../../features/web-sockets'
import { withChanges } from '../../engine/header-changes'
import type { HttpReply } from '../../engine/reply'
import { headersOf } from '../../engine/request-view'
import { dispatch, type Outcome } from '../../instance/dispatch'
import { corsHeaders } from '../http/cors'
import {
  asksForSocket,
  headerPairs,
  sendReply,
  toIncoming,
  type NodeRequest,
  type NodeResponse,
} from '../http/node-messages'
import { overdueTurn } from '../node/event-loop'
import { connectionError } from '../node/wire'
import { storeCookies, withCookies } from '../web/cookies'
import { withLocationInUtf8 } from '../web/redirects'
import { passOn } from './fetch-call'
import { mayBeOwnServer, warnIfMocked } from './own-server'
import type { Passing } from './relay'
import type { Sender } from './sender'

/** A request that has come in on an intercepted connection. */
export interface Arrival {
  request: NodeRequest
  response: NodeResponse
  url: string
  sender: Sender
  isUpgrade: boolean
  /** The client waits for a 100 before it sends the body. */
  expectsContinue: boolean
  socketPath?: string
}

/** Answers from the mocks, or hands the request to `pass`. It rejects with the error that the client is to get. */
export async function answer(arrival: Arrival, pass: (passing: Passing) => Promise<void>): Promise<void> {
  const { request, response, url, sender, isUpgrade } = arrival
  if (isPreflightOfHappyDom(request) && !sender.passes) return sendReply(request, response, allowing(request))
  const gone = new AbortController()
  response.once('close', () => response.writableFinished || gone.abort())
  const outcome = await sender.run(() => decide(arrival, gone.signal))
  const turn = overdueTurn()
  if (turn) await turn
  if (gone.signal.aborted) return

  response.sendDate = false
  const { call } = sender
  if (!outcome.kind) {
    const storing = call && storeCookies({ url, credentials: call.settings.credentials }, outcome)
    if (storing) await storing
    const follows = call ? call.settings.redirect === 'follow' : 'sec-fetch-mode' in request.headers
    return sendReply(request, response, follows ? withLocationInUtf8(outcome) : outcome)
  }
  if (outcome.kind === 'passthrough') {
    const { rawHeaders } = request
    rawHeaders.splice(0, Infinity, ...withChanges(headerPairs(rawHeaders), outcome.headerChanges ?? []).flat())
    if (call) passOn(call, outcome)
    const passing = {
      request,
      response,
      url,
      isUpgrade,
      body: outcome.request?.rawBytes,
      via: sender.via,
      signal: gone.signal,
      onResponse: call ? undefined : outcome.onResponse,
    }
    return sender.inScopes ? sender.inScopes(() => pass(passing)) : pass(passing)
  }
  if (call) call.refusal = outcome
  if (outcome.error) throw outcome.error
  // A failed mock gets no code, so that clients do not retry it.
  throw outcome.failure
    ? new Error(messageOf(outcome.failure))
    : connectionError(outcome.fault, url, call || sender.client === 'undici' ? 'undici' : undefined)
}

function decide(arrival: Arrival, signal: AbortSignal): Outcome | Promise<Outcome> {
  const { request, response, url, sender, isUpgrade, expectsContinue } = arrival
  const { method = 'GET' } = request
  const { instances, scopes, call, decided } = sender
  call?.onArrival?.()
  if (sender.passes) return { kind: 'passthrough' }
  if (decided) return (request.resume(), decided)

  const incoming = toIncoming(request, url, signal)
  if (call)
    incoming.headers = withCookies({ url, headers: headersOf(incoming), credentials: call.settings.credentials })
  incoming.settings = call?.settings
  incoming.socketPath = arrival.socketPath
  incoming.isSocket = isUpgrade && asksForSocket(request)
  if (expectsContinue && incoming.body) incoming.body = continued(response, incoming.body as AsyncIterable<Uint8Array>)
  if (!mayBeOwnServer(instances, url, sender.client, isUpgrade)) return dispatch(instances, incoming, { scopes })

  // A mock waits for the whole body, which a two-way stream ends only after the answer.
  if (/^application\/grpc(\+|$)/.test(request.headers['content-type'] ?? '')) return { kind: 'passthrough' }
  const only = incoming.isSocket && sender.client !== 'node:http' ? isSocketEntry : undefined
  return andThen(dispatch(instances, incoming, { isOptional: true, only, scopes }), (outcome) => {
    if (outcome.kind === 'passthrough' && outcome.isUnmatched && !isUpgrade) warnIfMocked(instances, method, url)
    return outcome
  })
}

/** A `fetch` that was saved before set-up is happy-dom's own, which asks before it calls another origin. */
function isPreflightOfHappyDom({ method, headers }: NodeRequest): boolean {
  return (
    method === 'OPTIONS' && 'access-control-request-method' in headers && /HappyDOM\//.test(headers['user-agent'] ?? '')
  )
}

/** No CORS rule applies to mocks. */
function allowing(preflight: NodeRequest): HttpReply {
  return { status: 204, headers: corsHeaders(preflight) }
}

/** Asks for the body only if the mocks read it. Otherwise that is for the real server to say. */
async function* continued(response: NodeResponse, body: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  response.writeContinue()
  yield* body
}
