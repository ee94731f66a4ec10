import { syncBuiltinESMExports } from 'node:module'
import net from 'node:net'
import type { MockInstance } from '../../instance/mock-instance'
import { Connections } from './connections'
import { whenAllSent } from './unsent'
import { ConnectWatcher } from './watch-connects'
import { watchHttp } from './watch-http'
import { Http2Watcher } from './watch-http2'
import { watchUndici } from './watch-undici'

interface Interception {
  start(): () => void
  stop?(): void
}

// Node's modules are shared by all copies of mockweave, of which Jest loads one for each test file. Only the newest hooks in.
const stack = ((net.Socket as unknown as { [key: symbol]: Interception[] })[Symbol.for('mockweave.interceptions')] ??=
  [])

/** Starts intercepting every HTTP client that uses Node's sockets, and returns the function that stops it. */
export function interceptSockets(current: () => MockInstance[]): () => void {
  const interception: Interception = { start: () => hookIn(current) }
  changeStack(() => stack.push(interception))
  return () => whenAllSent(() => changeStack(() => stack.splice(stack.indexOf(interception), 1)))
}

function changeStack(change: () => unknown): void {
  const before = stack.at(-1)
  change()
  const after = stack.at(-1)
  if (after === before) return
  before?.stop?.()
  if (after) after.stop = after.start()
  // Without this, `import { connect } from 'node:tls'` would keep the function that it had before.
  syncBuiltinESMExports()
}

function hookIn(current: () => MockInstance[]): () => void {
  const connections = new Connections(current)
  const connects = new ConnectWatcher(connections)
  const http2 = new Http2Watcher(connections)
  connects.onHttp2 = () => http2.watch()
  const stops = [
    ...connects.start(),
    http2.start(),
    connections.scopes.stop,
    ...watchHttp(connections, connects),
    ...watchUndici(connections, connects, http2),
  ]
  return () => {
    for (const stop of stops) stop()
    // A pool makes a new connection. A program that holds a session cannot, so that stays, and passes all through.
    connections.retire(({ client, upstream }) => client === 'undici' || client === 'fetch' || !upstream.speaksHttp2)
  }
}
