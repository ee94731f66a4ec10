import net from 'node:net'
import { PassThrough, type Duplex } from 'node:stream'
import tls from 'node:tls'
import { once } from '../../basics/once'
import { noteProgress, realNextTick, realSetImmediate } from '../node/event-loop'
import type { ConnectOptions } from './address'
import { assignUntilReconnect } from './patch'

const LOCAL = { address: '127.0.0.1', family: 'IPv4' }

/** Makes a socket that has no handle, and never will, go through the motions of connecting. */
export function pretendToConnect(socket: net.Socket, options: ConnectOptions): void {
  const { host, path, socket: tunnel } = options
  Object.defineProperty(socket, 'pending', { get: () => socket.connecting, configurable: true })
  Object.assign(socket, { connecting: true })
  assignUntilReconnect(socket, { resetAndDestroy: () => socket.destroy(), ...addressesOf(options) })
  // A whole turn later, since clients listen for these only once they have been handed the socket.
  realSetImmediate(() => {
    noteProgress()
    if (!socket.destroyed && !path && !tunnel && !net.isIP(host ?? ''))
      socket.emit('lookup', null, LOCAL.address, 4, host ?? 'localhost')
    if (socket.destroyed) return
    Object.assign(socket, { connecting: false })
    socket.emit('connect')
    socket.emit('ready')
  })
}

function addressesOf({ host = '', port, path }: ConnectOptions): object {
  if (path) return {}
  const peer = { ...(net.isIP(host) ? { address: host, family: `IPv${net.isIP(host)}` } : LOCAL), port: Number(port) }
  return { _getpeername: () => peer, _getsockname: () => ({ ...LOCAL, port: 49152 }) }
}

/** A socket that looks like one from `tls.connect`. Nothing is encrypted, and no certificate is made or checked. */
export function tlsStandIn(options: ConnectOptions): net.Socket {
  const socket = new net.Socket({ allowHalfOpen: options.allowHalfOpen })
  Object.setPrototypeOf(socket, tls.TLSSocket.prototype)
  if (options.timeout) socket.setTimeout(options.timeout)
  pretendToConnect(socket, options)
  return withTlsFacts(socket, options)
}

/**
 * `node:http2` wraps a socket that has no handle, and then takes it for unencrypted. So a stand-in for HTTP/2 is
 * wrapped here, in the same class. Node gives that class out only by way of a TLS socket.
 */
export function withHandle(standIn: net.Socket, options: ConnectOptions): net.Socket {
  const socket = Object.assign(new (wrapperClass())(standIn), { connecting: true }, addressesOf(options))
  standIn.once('connect', () => Object.assign(socket, { connecting: false }).emit('connect'))
  standIn.once('ready', () => socket.emit('ready'))
  socket.once('close', () => standIn.destroy())
  return withTlsFacts(socket, options)
}

const wrapperClass = once((): new (stream: Duplex) => net.Socket => {
  // With a list of authorities, even an empty one, Node does not parse its own.
  const probe = new tls.TLSSocket(new PassThrough() as Duplex as net.Socket, { ca: [] })
  const { constructor } = (probe as unknown as { _handle: { _parentWrap: object } })._handle._parentWrap
  probe.destroy()
  return constructor as new (stream: Duplex) => net.Socket
})

/** The HTTP version that the client would like best. */
export function chosenProtocol({ ALPNProtocols: offered }: ConnectOptions): string | undefined {
  return Array.isArray(offered) ? offered.map(String).find((name) => name === 'h2' || name === 'http/1.1') : undefined
}

function withTlsFacts(socket: net.Socket, options: ConnectOptions): net.Socket {
  socket.once('ready', () => realNextTick(() => socket.destroyed || socket.emit('secureConnect')))
  return Object.assign(socket, {
    encrypted: true,
    authorized: true,
    authorizationError: null,
    alpnProtocol: chosenProtocol(options) ?? false,
    servername: options.servername || false,
    getProtocol: () => 'TLSv1.3',
    getCipher: () => ({ name: 'TLS_AES_256_GCM_SHA384', standardName: 'TLS_AES_256_GCM_SHA384', version: 'TLSv1.3' }),
    getPeerCertificate: () => ({}),
    isSessionReused: () => false,
  })
}
