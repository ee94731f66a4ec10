import type { IncomingRequest } from '../engine/request-view'
import type { PassthroughRule } from './types'

export function isPassedThrough(
  rules: PassthroughRule | readonly PassthroughRule[],
  { url, method, headers }: IncomingRequest,
): boolean {
  const target = new URL(url)
  return [rules].flat().some((rule) => {
    if (typeof rule === 'function') return rule(new Request(url, { method, headers }))
    if (typeof rule !== 'string') return url.search(rule) !== -1
    if (rule.startsWith('/')) return target.pathname.startsWith(rule)
    if (!rule.includes('://')) return isHost(rule.toLowerCase(), target)
    // By parts, or https://api.test would also let https://api.test.example through.
    const prefix = new URL(rule)
    return (
      prefix.origin === target.origin && (target.pathname + target.search).startsWith(prefix.pathname + prefix.search)
    )
  })
}

function isHost(rule: string, { host, hostname }: URL): boolean {
  return rule === host || rule === hostname || (rule.startsWith('*.') && hostname.endsWith(rule.slice(1)))
}
