/** What the script leaves in a page, for the test's process to call. */
export interface PageStreams {
  /** Opens the stream `id`, if a `fetch` or an `EventSource` of this frame is waiting for `url`. */
  claim(url: string, id: string): boolean
  /** Bytes as Base64, or the end. */
  push(id: string, piece: string | { isCut: boolean }): void
  /** Resolves when the page has let go of it. */
  released(id: string): Promise<void>
}

export const STREAM_HEADER = 'x-mockweave-stream'

/**
 * Runs in the page, so it refers to nothing outside itself. A route can only answer in one piece: it answers with the
 * name of a stream, and this puts that stream in the answer's place.
 */
export function installStreams(name: string): void {
  if (name in globalThis) return
  // The build would turn a bare `URL` or `setTimeout` into Node's.
  const { URL } = window
  const waiting: string[] = []
  const streams = new Map<
    string,
    { body: ReadableStream; controller: ReadableStreamDefaultController; released: Promise<void>; release(): void }
  >()
  const waitFor = (target: string): (() => void) => {
    const url = new URL(target, document.baseURI).href.split('#', 1)[0]!
    waiting.push(url)
    let isWaiting = true
    return () => void (isWaiting && waiting.splice(waiting.indexOf(url), 1), (isWaiting = false))
  }

  const api: PageStreams = {
    claim: (url, id) => {
      if (!waiting.includes(url)) return false
      let controller!: ReadableStreamDefaultController
      let release!: () => void
      const released = new Promise<void>((resolve) => (release = resolve)).then(() => void streams.delete(id))
      const body = new ReadableStream({ start: (given) => void (controller = given), cancel: release })
      streams.set(id, { body, controller, released, release })
      return true
    },
    push: (id, piece) => {
      const stream = streams.get(id)
      if (typeof piece === 'string')
        stream?.controller.enqueue(Uint8Array.from(atob(piece), (char) => char.charCodeAt(0)))
      else if (piece.isCut) stream?.controller.error(new TypeError('network error'))
      else stream?.controller.close()
    },
    released: async (id) => streams.get(id)?.released,
  }
  Object.defineProperty(globalThis, name, { value: api })

  const realFetch = fetch
  globalThis.fetch = async (...args) => {
    const [input, init] = args
    const request = input instanceof Request ? input : undefined
    const stopWaiting = URL.canParse(request?.url ?? String(input), document.baseURI)
      ? waitFor(request?.url ?? String(input))
      : undefined
    const response = await realFetch(...args).finally(stopWaiting)
    const stream = streams.get(response.headers.get(name) ?? '')
    if (!stream) return response
    const signal = init?.signal ?? request?.signal
    signal?.addEventListener('abort', () => (stream.controller.error(signal.reason), stream.release()))
    const { status, statusText, url, type } = response
    const headers = [...response.headers].filter(([key]) => key !== name && key !== 'content-length')
    return Object.defineProperties(new Response(stream.body, { status, statusText, headers }), {
      url: { value: url },
      type: { value: type },
    })
  }

  globalThis.EventSource = class EventSource extends globalThis.EventSource {
    /** Set once the stream has taken the place of the browser's own connection. */
    #state?: number
    #lastId = ''
    #retry = 3000
    readonly #closing = new AbortController()

    constructor(url: string | URL, init?: EventSourceInit) {
      super(url, init)
      this.#closing.signal.addEventListener('abort', waitFor(this.url))
      this.addEventListener(name, ({ data }) => {
        super.close()
        this.#state = this.OPEN
        void this.#follow(streams.get(data)!.body)
      })
    }

    override get readyState(): number {
      return this.#state ?? super.readyState
    }

    override close(): void {
      super.close()
      this.#state = this.CLOSED
      this.#closing.abort()
    }

    #enter(state: number, type: string): void {
      if (this.#state === this.CLOSED) return
      this.#state = state
      this.dispatchEvent(new Event(type))
    }

    async #follow(body: ReadableStream | undefined): Promise<void> {
      const { signal } = this.#closing
      await this.#read(body).catch(() => {})
      this.#enter(this.CONNECTING, 'error')
      await new Promise((resolve) => window.setTimeout(resolve, this.#retry))
      if (signal.aborted) return
      const headers = { accept: 'text/event-stream', ...(this.#lastId && { 'last-event-id': this.#lastId }) }
      const credentials = this.withCredentials ? 'include' : 'same-origin'
      const response = await fetch(this.url, { headers, credentials, signal }).catch(() => undefined)
      const isStream = response?.status === 200 && response.headers.get('content-type')?.startsWith('text/event-stream')
      if (response) this.#enter(isStream ? this.OPEN : this.CLOSED, isStream ? 'open' : 'error')
      if (!response || isStream) void this.#follow(response?.body ?? undefined)
    }

    async #read(body: ReadableStream | undefined): Promise<void> {
      let [rest, type, data] = ['', '', [] as string[]]
      let endsInReturn = false
      const write = (text: string): void => {
        // A carriage return has ended its line already, whether or not a line feed follows in the next piece.
        const lines = (rest + (endsInReturn ? text.replace(/^\n/, '') : text)).split(/\r\n|\n|\r/)
        endsInReturn = text.endsWith('\r')
        rest = lines.pop()!
        for (const line of lines) {
          const [, field, value = ''] = /^([^:]*):? ?(.*)$/s.exec(line)!
          if (field === 'data') data.push(value)
          else if (field === 'event') type = value
          else if (field === 'id') this.#lastId = value
          else if (field === 'retry' && /^\d+$/.test(value)) this.#retry = Number(value)
          if (line !== '') continue
          const event = { data: data.join('\n'), lastEventId: this.#lastId, origin: new URL(this.url).origin }
          if (data.length > 0 && this.#state === this.OPEN)
            this.dispatchEvent(new MessageEvent(type || 'message', event))
          ;[type, data] = ['', []]
        }
      }
      await body
        ?.pipeThrough(new TextDecoderStream())
        .pipeTo(new WritableStream({ write }), { signal: this.#closing.signal })
    }
  }
}
