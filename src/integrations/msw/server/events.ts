import { EventEmitter } from 'node:events'

type Listener = (event: object) => void

/** MSW's `server.events`. A listener of `*` gets every event. */
export class LifeCycleEvents {
  readonly #emitter = new EventEmitter().setMaxListeners(0)

  on(type: string, listener: Listener, { once, signal }: { once?: boolean; signal?: AbortSignal } = {}): this {
    if (signal?.aborted) return this
    this.#emitter[once ? 'once' : 'on'](type, listener)
    signal?.addEventListener('abort', () => this.removeListener(type, listener))
    return this
  }

  once(type: string, listener: Listener): this {
    return this.on(type, listener, { once: true })
  }

  removeListener(type: string, listener: Listener): void {
    this.#emitter.off(type, listener)
  }

  off(type: string, listener: Listener): void {
    this.removeListener(type, listener)
  }

  removeAllListeners(type?: string): void {
    if (type === undefined) this.#emitter.removeAllListeners()
    else this.#emitter.removeAllListeners(type)
  }

  has(type: string): boolean {
    return this.#emitter.listenerCount(type) + this.#emitter.listenerCount('*') > 0
  }

  /** Returns whether anybody listens. The details are made only then. */
  emit(type: string, details: () => object): boolean {
    if (!this.has(type)) return false
    const event = { type, ...details() }
    this.#emitter.emit(type, event)
    this.#emitter.emit('*', event)
    return true
  }
}
