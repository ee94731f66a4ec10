import type { MockResponse } from './types'

// What a mapping can hold only where it is written in code. The JSON Schema of mock files leaves these out.

export interface UploadedFile {
  name: string
  type: string
  size: number
}

export interface ReceivedRequest {
  method: string
  url: string
  /** By lower-case name. */
  headers: Record<string, string>
  /** The body as text. */
  body: string
  /** The body parsed, if it is JSON. */
  json: unknown
  /** The query parameters. A repeated name has a list. This member is not enumerable, nor are `form` and `bytes`. */
  readonly query: Record<string, string | string[]>
  /** The fields of a URL-encoded or multipart body. A repeated name has a list. */
  readonly form: Record<string, string | UploadedFile | (string | UploadedFile)[]>
  /** The body, with any content encoding undone. */
  readonly bytes: Uint8Array
}

/** What `where` and a function in `response` are given. */
export interface MockRequest extends ReceivedRequest {
  /** The parameters of the mapping's path. */
  params: Record<string, string>
  /** For a function in `response`: the user who is signed in, without the hidden fields. */
  user?: Record<string, unknown>
  /** For a function in `response`: the token that the mapping's `signIn` has issued. */
  token?: string
  /** For a function in `response`: the items of the mapping's `add`, by collection. */
  added?: Record<string, Record<string, unknown>>
}

/** A `RegExp` may match any part of the value. A function is not called where there is no value. */
export type CodeMatcher = RegExp | ((value: string) => unknown)

export type RequestPredicate = (request: MockRequest) => unknown

/** No template is rendered in the answer that it returns. */
export type ResponseFunction = (request: MockRequest) => MockResponse | Response | Promise<MockResponse | Response>

export type CodeBody =
  | ArrayBuffer
  | ArrayBufferView
  | Blob
  | ReadableStream<Uint8Array>
  | ReadableStream<string>
  | AsyncIterable<Uint8Array | string>
