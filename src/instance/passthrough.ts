import { headersOf, type IncomingRequest } from '../engine/request-view'
import { isThenable } from '../basics/non-data'
import type { PassthroughRule } from './types'

export function isPassedThrough(
  rules: PassthroughRule | readonly PassthroughRule[],
  incoming: IncomingRequest,
): boolean {
  const { url, method } = incoming
  const target = new URL(url)
  return [rules].flat().some((rule) => {
    if (typeof rule === 'function') return isYes(rule(new Request(url, { method, headers: headersOf(incoming) })))
    return typeof rule === 'string' ? covers(rule, target) : url.search(rule) !== -1
  })
}

/** Whether the rules let through whatever is sent to `origin`. */
export function isAllPassedThrough(rules: PassthroughRule | readonly PassthroughRule[], origin: string): boolean {
  return [rules].flat().some((rule) => typeof rule === 'string' && covers(rule, new URL(origin)))
}

function covers(rule: string, target: URL): boolean {
  if (rule.startsWith('/')) return target.pathname.startsWith(rule)
  if (!rule.includes('://')) {
    const [, host, path] = /^([^/]*)(.*)$/s.exec(rule)!
    return isHost(host!.toLowerCase(), target) && target.pathname.startsWith(path!)
  }
  // By parts, or https://api.test would also let https://api.test.example through.
  const prefix = new URL(rule)
  return (
    prefix.origin === target.origin && (target.pathname + target.search).startsWith(prefix.pathname + prefix.search)
  )
}

// A promise is truthy, so an async predicate would let every request out.
function isYes(answer: unknown): boolean {
  if (isThenable(answer)) throw new TypeError('A passthrough function must return true or false, not a promise')
  return Boolean(answer)
}

function isHost(rule: string, { hostname, port, protocol }: URL): boolean {
  const names = [hostname, `${hostname}:${port || (protocol === 'https:' ? 443 : 80)}`]
  return names.some((name) => name === rule || (rule.startsWith('*.') && name.endsWith(rule.slice(1))))
}
