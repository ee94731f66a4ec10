import { createInterface } from 'node:readline'
import type { Readable, Writable } from 'node:stream'
import type { Peer } from '../../engine/channel'

// Between processes, each message of a socket is a line of JSON in the body of the question or of its answer.
type Line = { text: string } | { base64: string } | { code?: number; reason?: string }

export function peerOver(output: Writable): Peer {
  const write = (line: Line): unknown => output.writable && output.write(`${JSON.stringify(line)}\n`)
  return {
    send: (data) => write(typeof data === 'string' ? { text: data } : { base64: Buffer.from(data).toString('base64') }),
    close: (code, reason) => {
      write({ code, reason })
      output.end()
    },
  }
}

export function deliver(input: Readable, peer: Peer): void {
  let closing: [code?: number, reason?: string] = [1006]
  input.once('close', () => peer.close(...closing))
  createInterface({ input })
    .on('error', () => {})
    .on('line', (text) => {
      const line = JSON.parse(text) as Line
      if ('text' in line) peer.send(line.text)
      else if ('base64' in line) peer.send(Buffer.from(line.base64, 'base64'))
      else closing = [line.code, line.reason]
    })
}
