import type { Channel } from '../engine/channel'
import { wait } from '../engine/real-time'
import { maskSecrets } from '../engine/secrets/mask'
import { graphqlOf } from '../formats/mapping/graphql'
import type { PushedMessage, RequestPattern } from '../formats/mapping/types'
import { whenLoaded } from '../load/on-demand'
import { toMessage } from './journal-entry'
import { warnOfOverflow } from './journal-query'
import type { MockInstance } from './mock-instance'
import type { ReceivedMessage } from './types'

// A client subscribes only after a handshake of several messages, whose end a test cannot see.
const LONGEST_WAIT = 1000
const STEP = 10

export async function pushTo(instance: MockInstance, pattern: RequestPattern, message: PushedMessage): Promise<void> {
  const { channels } = instance.scope.session
  const caller = instance.platform.caller()
  const [query, push] = await whenLoaded(
    () => [instance.query(forAnyMethod(pattern)), instance.loader.loadPush(message, caller)] as const,
  )
  const matching = (): Channel[] => [...channels].filter(({ exchange }) => query.test(exchange))
  if (matching().length === 0) await instance.settle()
  const mayComeLater = instance.routers.some(({ routes }) =>
    routes.some((route) => route.transport === 'websocket' && route.meta?.opensChannelsLater),
  )
  for (let waited = 0; mayComeLater && matching().length === 0 && waited < LONGEST_WAIT; waited += STEP)
    await wait(STEP)
  const targets = matching()
  if (targets.length === 0) throw noChannelError(pattern, channels)
  targets.forEach(push)
  await instance.platform.settle()
}

export function messagesOf(instance: MockInstance, pattern: RequestPattern | undefined): ReceivedMessage[] {
  const { messages } = instance.scope.session
  const query = pattern === undefined ? undefined : instance.query(forAnyMethod(pattern))
  warnOfOverflow(messages, 'mocks.messages() is not the whole list.')
  return messages.entries.filter((exchange) => query?.test(exchange) ?? true).map(toMessage)
}

/** A stream is often the answer to a POST, so here a bare path stands for any method. */
function forAnyMethod(pattern: RequestPattern): RequestPattern {
  if (typeof pattern === 'string') return /^\s*[A-Za-z-]+\s/.test(pattern) ? pattern : `ANY ${pattern}`
  return pattern?.constructor?.name === 'Object' ? { method: 'ANY', ...pattern } : pattern
}

function noChannelError(pattern: RequestPattern, open: ReadonlySet<Channel>): Error {
  const shown = [...open].slice(0, 10).map(({ exchange }) => exchange)
  const lines = shown.map(({ request }) =>
    `  ${request.method} ${request.href} ${graphqlOf(request)?.operation ?? ''}`.trimEnd(),
  )
  const hint =
    lines.length > 0
      ? `Open now:\n${lines.join('\n')}`
      : 'None is open. Wait until the client has connected, and give a stream "end: hold".'
  return new Error(`No open socket or held stream matches ${JSON.stringify(pattern)}\n\n${maskSecrets(hint, shown)}`)
}
