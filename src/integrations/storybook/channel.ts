import type { Inspected } from '../../features/inspector/protocol'

// Storybook's modules have moved between versions, and its globals have not.

export interface Channel {
  on<Payload>(event: string, listener: (payload: Payload) => void): void
  emit(event: string, payload: unknown): void
}

export const ASK = 'mockweave/ask'
export const TELL = 'mockweave/tell'

export interface Question {
  serial: number
  storyId: string | undefined
  method: keyof Inspected
  args: unknown[]
}

/** `result` is JSON text, since the channel turns some strings into dates and functions. */
export interface Answer {
  serial: number
  result?: string
  error?: string
}

export function storybookChannel(): Channel | undefined {
  return Reflect.get(globalThis, '__STORYBOOK_ADDONS_CHANNEL__')
}
