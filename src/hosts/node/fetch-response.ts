import { abortReason } from '../../basics/abort'
import { toBytes } from '../../basics/text'
import { NO_BYTES } from '../../engine/body'
import { forbidsBody, isStream, toResponse, type HttpReply } from '../../engine/reply'
import type { Arrival } from './fetch-reply'

/** A `Response` as Node's `fetch` gives it. `abortable` is the request, if its caller holds a way to abort it. */
export function fetchedResponse(
  { status, statusText, headers, body: given }: HttpReply,
  arrival: Arrival,
  abortable?: Request,
): Response {
  const body = given ?? (forbidsBody(arrival.method, status) ? undefined : NO_BYTES)
  const needsStream = body !== undefined && (abortable || isStream(body))
  return stamp(
    toResponse({ status, statusText, headers, body: needsStream ? streamedBody(body, abortable) : body }),
    arrival,
  )
}

/** Gives a response what only a real `fetch` can. */
function stamp(response: Response, arrival: Arrival): Response {
  const { clone, headers } = response
  Object.setPrototypeOf(headers, immutable(Object.getPrototypeOf(headers)))
  return Object.defineProperties(response, {
    url: { value: arrival.url, configurable: true },
    redirected: { value: arrival.redirected, configurable: true },
    type: { value: arrival.hasLeftOrigin ? 'cors' : 'basic', configurable: true },
    clone: { value: () => stamp(clone.call(response), arrival), configurable: true, writable: true },
  })
}

const immutables = new WeakMap<object, object>()

function immutable(prototype: object): object {
  if (!immutables.has(prototype)) {
    const refusal = {
      value: (): never => {
        throw new TypeError('immutable')
      },
    }
    immutables.set(prototype, Object.create(prototype, { set: refusal, append: refusal, delete: refusal }))
  }
  return immutables.get(prototype)!
}

/** A byte stream that fails when the request is aborted. It holds the request, whose signal follows only while it lives. */
function streamedBody(body: NonNullable<HttpReply['body']>, request: Request | undefined): ReadableStream<Uint8Array> {
  const reader = isStream(body) ? body.getReader() : undefined
  const cancel = (reason: unknown): Promise<void> | undefined => reader?.cancel(reason).catch(() => {})
  let rest = isStream(body) ? undefined : body
  const nextChunk = async (): Promise<string | Uint8Array | undefined> => {
    if (reader) return (await reader.read()).value
    const chunk = rest
    rest = undefined
    return chunk
  }
  return new ReadableStream({
    type: 'bytes',
    start: (controller): void =>
      request?.signal.addEventListener('abort', () => {
        controller.error(abortReason(request.signal))
        void cancel(abortReason(request.signal))
      }),
    pull: async (controller): Promise<void> => {
      let chunk: string | Uint8Array | undefined
      do chunk = await nextChunk().catch((cause: unknown) => Promise.reject(new TypeError('terminated', { cause })))
      while (chunk?.length === 0)
      // A copy, since a byte stream takes the buffer away.
      if (chunk !== undefined) return controller.enqueue(new Uint8Array(toBytes(chunk)))
      controller.close()
      controller.byobRequest?.respond(0)
    },
    cancel,
  })
}
