import { Blob as NodeBlob } from 'node:buffer'
import { tagOf } from '../../basics/non-data'
import { transferableAbortController } from 'node:util'
import { withAbsoluteUrl } from './absolute-url'
import { nodeRealm } from './realm'

/**
 * Makes the global `Request` take what code under jsdom gives it: a relative URL, and jsdom's own `AbortSignal`,
 * `Blob`, `FormData` and `URLSearchParams`, which Node's class refuses or turns into "[object Blob]".
 */
export function bridgeRequest(): void {
  // A class that a polyfill has loaded inside the sandbox knows the sandbox's own classes.
  if (Request !== nodeRealm.Request) return
  const NodeRequest = Request
  const Bridged = class Request extends NodeRequest {
    constructor(input: RequestInfo | URL, init?: RequestInit) {
      super(withAbsoluteUrl(input), init && toNodeInit(init))
    }

    // A request made by `clone` is of Node's class.
    static override [Symbol.hasInstance](value: unknown): boolean {
      return this === Request ? value instanceof NodeRequest : Function.prototype[Symbol.hasInstance].call(this, value)
    }
  }
  Reflect.set(globalThis, 'Request', Bridged)
}

/** Under Vitest, undici's WebSocket makes its `open` with jsdom's `Event`, which Node's `EventTarget` then refuses. */
export function bridgeEvents(): void {
  const controller = transferableAbortController()
  const prototype: EventTarget = eventTargetOf(controller.signal)
  const { dispatchEvent } = prototype
  controller.signal.addEventListener('abort', ({ constructor: NodeEvent }) => {
    if (NodeEvent === Event || Object.hasOwn(dispatchEvent, 'isBridged')) return
    const bridged = function (this: EventTarget, event: Event): boolean {
      const isForeign = event?.constructor === Event && !(event instanceof NodeEvent)
      return dispatchEvent.call(this, isForeign ? new (NodeEvent as typeof Event)((event as Event).type, event) : event)
    }
    prototype.dispatchEvent = Object.assign(bridged, { isBridged: true })
  })
  controller.abort()
}

function eventTargetOf(target: object): EventTarget {
  return Object.hasOwn(target, 'dispatchEvent') ? (target as EventTarget) : eventTargetOf(Object.getPrototypeOf(target))
}

function toNodeInit(init: RequestInit): RequestInit {
  const { signal, body } = init
  // Not a copy, since `init` may be a request, whose members are getters.
  const changes: Record<string | symbol, unknown> = {
    signal: signal && toNodeSignal(signal),
    body: body && toNodeBody(body),
  }
  return new Proxy(init, { get: (_, key) => (Object.hasOwn(changes, key) ? changes[key] : Reflect.get(init, key)) })
}

function toNodeSignal(signal: AbortSignal): AbortSignal {
  // The only way to Node's own class where jsdom's has taken its global name.
  const controller = transferableAbortController()
  if (signal.aborted) controller.abort(signal.reason)
  else signal.addEventListener('abort', () => controller.abort(signal.reason), { once: true })
  return controller.signal
}

function toNodeBody(body: BodyInit): unknown {
  switch (tagOf(body)) {
    case 'URLSearchParams':
      return new NodeBlob([String(body)], { type: 'application/x-www-form-urlencoded;charset=UTF-8' })
    case 'FormData':
      return encodeMultipart(body as FormData)
    case 'Blob':
    case 'File':
      return joinLazily([body as Blob], (body as Blob).type)
    default:
      return body
  }
}

/** A Blob of Node's whose parts are read only when it is, since a constructor cannot wait for them. */
function joinLazily(parts: readonly (string | Blob)[], type: string): NodeBlob {
  const blobs = parts.map((part) => (typeof part === 'string' ? new NodeBlob([part]) : part))
  const stream = (): ReadableStream<Uint8Array> =>
    new ReadableStream({
      async start(controller) {
        for (const blob of blobs) if (blob.size > 0) controller.enqueue(Buffer.from(await bytesOf(blob)))
        controller.close()
      },
    })
  const size = blobs.reduce((sum, blob) => sum + blob.size, 0)
  return Object.defineProperties(new NodeBlob([], { type }), { size: { value: size }, stream: { value: stream } })
}

async function bytesOf(blob: Blob | NodeBlob): Promise<Uint8Array> {
  if (typeof blob.arrayBuffer === 'function') return new Uint8Array(await blob.arrayBuffer())
  // Older jsdom has only FileReader, which waits on timers that a test may have faked.
  const key = Object.getOwnPropertySymbols(blob).find(({ description }) => description === 'impl')!
  return (Reflect.get(blob, key) as { _buffer: Uint8Array })._buffer
}

function encodeMultipart(form: FormData): NodeBlob {
  const boundary = `----mockweave${Math.random().toString(36).slice(2)}`
  const quote = (text: string): string => `"${text.replace(/["\r\n]/g, encodeURIComponent)}"`
  const parts = [...form].flatMap(([name, value]): (string | Blob)[] => {
    const head = `--${boundary}\r\nContent-Disposition: form-data; name=${quote(name)}`
    if (typeof value === 'string') return [`${head}\r\n\r\n${value}\r\n`]
    return [
      `${head}; filename=${quote(value.name)}\r\nContent-Type: ${value.type || 'application/octet-stream'}\r\n\r\n`,
      value,
      '\r\n',
    ]
  })
  return joinLazily([...parts, `--${boundary}--\r\n`], `multipart/form-data; boundary=${boundary}`)
}
