import type { IncomingMessage } from 'node:http'
import type { HeaderList, HttpReply } from '../../engine/reply'

// Between processes a request and its answer travel as the bodies of a POST, and all else about them in one header.

export interface Question {
  mark: string
  method: string
  url: string
  headers: HeaderList
  /** Being unmatched is no fault of it. */
  isOptional: boolean
}

export type Verdict =
  | (Pick<HttpReply, 'kind' | 'status' | 'statusText' | 'headers' | 'omittedSize'> & { hasBody: boolean })
  | { kind: 'passthrough' | 'unmatched' | 'test-ended' }
  | { kind: 'network-error'; report?: string }

const HEADER = 'mockweave'

export function packed(message: Question | Verdict): Record<string, string> {
  return { [HEADER]: Buffer.from(JSON.stringify(message)).toString('base64') }
}

export function unpacked<Message extends Question | Verdict>({ headers }: IncomingMessage): Message {
  return JSON.parse(Buffer.from(String(headers[HEADER]), 'base64').toString()) as Message
}
