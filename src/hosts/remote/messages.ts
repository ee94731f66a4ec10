import type { IncomingMessage } from 'node:http'
import type { HeaderChanges } from '../../engine/header-changes'
import type { Fault, HeaderList, HttpReply } from '../../engine/reply'
import { onDemand } from '../../load/on-demand'

// Between processes a request and its answer travel as the bodies of a POST, and all else about them in one header.

export interface Question {
  mark: string
  method: string
  url: string
  headers: HeaderList
  /** Being unmatched is no fault of it. */
  isOptional: boolean
  isSocket: boolean
}

export type Verdict =
  | (Pick<HttpReply, 'kind' | 'status' | 'statusText' | 'headers' | 'omittedSize'> & { hasBody: boolean })
  | { kind: 'passthrough' | 'unmatched' | 'test-ended'; headerChanges?: HeaderChanges }
  | { kind: 'network-error'; report?: string; fault?: Fault }

const HEADER = 'mockweave'

export function packed(message: Question | Verdict): Record<string, string> {
  return { [HEADER]: Buffer.from(JSON.stringify(message)).toString('base64') }
}

export function unpacked<Message extends Question | Verdict>({ headers }: IncomingMessage): Message {
  return JSON.parse(Buffer.from(String(headers[HEADER]), 'base64').toString()) as Message
}

export const socketLink = onDemand(() => import('./socket-link'))
