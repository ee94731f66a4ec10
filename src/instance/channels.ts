import type { Channel } from '../engine/channel'
import { maskSecrets } from '../engine/secrets/mask'
import type { RequestPattern } from '../formats/mapping/types'

/** A stream is often the answer to a POST, so here a bare path stands for any method. */
export function forAnyMethod(pattern: RequestPattern): RequestPattern {
  if (typeof pattern === 'string') return /^\s*[A-Za-z-]+\s/.test(pattern) ? pattern : `ANY ${pattern}`
  return pattern?.constructor?.name === 'Object' ? { method: 'ANY', ...pattern } : pattern
}

export function noChannelError(pattern: RequestPattern, open: ReadonlySet<Channel>): Error {
  const shown = [...open].slice(0, 10).map(({ exchange }) => exchange)
  const lines = shown.map(({ request }) => `  ${request.method} ${request.href}`)
  const hint =
    lines.length > 0
      ? `Open now:\n${lines.join('\n')}`
      : 'None is open. Wait until the client has connected, and give a stream "end: hold".'
  return new Error(`No open socket or held stream matches ${JSON.stringify(pattern)}\n\n${maskSecrets(hint, shown)}`)
}
