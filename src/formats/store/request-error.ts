import { stringifyJson } from '../../basics/json'
import type { HttpReply } from '../../engine/reply'
import { jsonReply } from '../json-reply'

/** The client's fault, which a resource answers with a status. */
export class RequestError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message)
  }
}

/** It throws any other error again. */
export function refusalFor(error: unknown): HttpReply {
  if (error instanceof RequestError) return jsonReply(error.status, stringifyJson({ error: error.message }))
  throw error
}
