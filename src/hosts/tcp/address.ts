import type { Socket } from 'node:net'
import type { Duplex } from 'node:stream'
import type { ConnectionOptions } from 'node:tls'

/** The options of `net.connect` or `tls.connect`. */
export type ConnectOptions = ConnectionOptions & { allowHalfOpen?: boolean }

// Requests come in runs to one origin, and parsing it is a good part of what we add to each.
let latest = { written: '', parsed: '' }

export function originOf(
  protocol: string,
  host: string | null | undefined,
  port: number | string | null | undefined,
): string {
  const name = host?.includes(':') && !host.startsWith('[') ? `[${host}]` : host || 'localhost'
  const origin = `${protocol}//${name}${port ? `:${port}` : ''}`
  if (origin !== latest.written) latest = { written: origin, parsed: parseOrigin(origin, protocol, name) }
  return latest.parsed
}

function parseOrigin(origin: string, protocol: string, name: string): string {
  // A name that no URL can hold, as with an IPv6 zone, is escaped: it then matches no origin, and still does not get out.
  return URL.canParse(origin) ? new URL(origin).origin : `${protocol}//${name.replace(/[^\w.-]/g, '-')}.invalid`
}

/** Where a real socket is connected to. */
export function peerOf(socket: Duplex): string {
  const { encrypted, _host, remoteAddress, remotePort } = socket as Partial<Socket> & {
    encrypted?: boolean
    _host?: string
  }
  return originOf(encrypted ? 'https:' : 'http:', _host ?? remoteAddress, remotePort)
}

/** What a request line asks for. A request to a proxy names its target in full. */
export function urlOf(origin: string, method: string, target: string): string {
  if (method === 'CONNECT' && URL.canParse(`https://${target}`))
    return `${target.endsWith(':80') ? 'http' : 'https'}://${target}/`
  if (/^https?:\/\//i.test(target) && URL.canParse(target)) return target
  return `${origin}${target.startsWith('/') ? '' : '/'}${target}`
}

/** By name alone: no look-up is made. */
export function isLoopback(url: string): boolean {
  return /^((.+\.)?localhost\.?|127(\.\d+){3}|0\.0\.0\.0|\[::1?\]|\[::ffff:7f.+)$/.test(new URL(url).hostname)
}
