import type { Server } from 'node:http'
import type { AddressInfo } from 'node:net'
import type { Command } from 'commander'
import { messageOf } from '../basics/errors'
import { createMockServer, type ServerOptions } from '../hosts/http/server'
import { numberBetween } from './loading'

export interface ListenFlags {
  port: number
  host: string
  cors?: boolean
}

export function withListenFlags(command: Command): Command {
  return command
    .option('-p, --port <port>', 'the port; 0 takes a free one', numberBetween(0, 65535), 8080)
    .option('--host <address>', 'the address to listen on; 0.0.0.0 lets other machines in', '127.0.0.1')
    .option('--cors', 'let pages of any origin call')
}

/** Starts the server, which runs until the process is interrupted, and gives its URL. */
export async function listen(
  current: ServerOptions['current'],
  { port, host, cors }: ListenFlags,
  control?: ServerOptions['control'],
): Promise<string> {
  const server: Server = createMockServer({ current, cors, control })
  await new Promise<void>((resolve, reject) => server.once('error', reject).listen(port, host, resolve)).catch(
    (cause: NodeJS.ErrnoException) => {
      const reason =
        cause.code === 'EADDRINUSE'
          ? `The port ${port} is already in use: choose another with --port`
          : `Cannot listen on ${host}:${port}: ${messageOf(cause)}`
      throw new Error(reason, { cause })
    },
  )
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(0))
  return `http://${host.includes(':') ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`
}
