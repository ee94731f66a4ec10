/** Typed events. `Events` maps each name to the arguments of its listeners, which run at once and in order. */
export class Emitter<Events extends Record<keyof Events, unknown[]>> {
  readonly #listeners: { [Name in keyof Events]?: readonly ((...args: Events[Name]) => void)[] } = {}

  /** Returns the function that removes the listener. */
  on<Name extends keyof Events>(name: Name, listener: (...args: Events[Name]) => void): () => void {
    this.#listeners[name] = [...(this.#listeners[name] ?? []), listener]
    return () => void (this.#listeners[name] = this.#listeners[name]?.filter((other) => other !== listener))
  }

  emit<Name extends keyof Events>(name: Name, ...args: Events[Name]): void {
    const listeners = this.#listeners[name]
    if (listeners) for (const listener of listeners) listener(...args)
  }
}
