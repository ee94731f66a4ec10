/** Interrupts a load that needs something that only arrives asynchronously. The load is run again once it has. */
export class NotLoadedYet extends Error {
  constructor(readonly arrival: Promise<unknown>) {
    super('not loaded yet')
  }
}

/**
 * Gives synchronous access to a module that is loaded only if a mock file needs it.
 * The Node build turns the `import()` into a `require()`, so there the first call already succeeds.
 */
export function onDemand<Module>(load: () => Promise<Module> | Module): () => Module {
  let loaded: Module | undefined
  return () => {
    if (loaded !== undefined) return loaded
    const result = load()
    if (result instanceof Promise) throw new NotLoadedYet(result.then((module: Module) => (loaded = module)))
    return (loaded = result)
  }
}

/** Runs `attempt` until nothing is missing. It is synchronous when nothing is missing the first time. */
export function whenLoaded<T>(attempt: () => T): T | Promise<T> {
  try {
    return attempt()
  } catch (error) {
    if (error instanceof NotLoadedYet) return error.arrival.then(() => whenLoaded(attempt))
    throw error
  }
}
