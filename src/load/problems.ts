import { MockFileError, type Problem } from '../basics/errors'
import { suggest } from '../basics/suggest'
import type { Field } from './field'

/** Gathers what is wrong in a load, so that the user sees all of it at once. */
export class Problems {
  readonly #errors: Problem[] = []
  readonly #warnings: (() => Problem)[] = []

  /** Runs `read`. If it fails on the file, that is noted and the load goes on. */
  attempt<T>(read: () => T): T | undefined {
    try {
      return read()
    } catch (error) {
      if (!(error instanceof MockFileError)) throw error
      this.#errors.push(...error.problems)
      return undefined
    }
  }

  /** Reads each item, leaving out those that fail. */
  each<Item, T>(items: readonly Item[] | undefined, read: (item: Item) => T | undefined): T[] {
    return (items ?? []).map((item) => this.attempt(() => read(item))).filter((result) => result !== undefined)
  }

  error(problem: Problem): void {
    this.#errors.push(problem)
  }

  /** Takes a function, since finding a position costs time and only `mockweave check` reads warnings. */
  warn(problem: () => Problem): void {
    this.#warnings.push(problem)
  }

  /** Reports each key of `map` that is not `known`. */
  checkKeys(map: Field, known: readonly string[]): void {
    const unknown = map.keys().filter((key) => !known.includes(key) && !key.startsWith('x-'))
    for (const key of unknown) this.error(map.child(key)!.problem(`Unknown key "${key}"`, suggest(key, known), 'key'))
  }

  get isClean(): boolean {
    return this.#errors.length === 0
  }

  absorb(other: Problems): void {
    this.#errors.push(...other.#errors)
    this.#warnings.push(...other.#warnings)
  }

  warnings(): Problem[] {
    return this.#warnings.map((problem) => problem())
  }

  throwIfAny(): void {
    if (this.isClean) return
    const distinct = [...new Map(this.#errors.map((problem) => [JSON.stringify(problem), problem])).values()]
    const files = distinct.map(({ file }) => file)
    throw new MockFileError(
      distinct.sort(
        (a, b) =>
          files.indexOf(a.file) - files.indexOf(b.file) ||
          (a.line ?? 0) - (b.line ?? 0) ||
          (a.column ?? 0) - (b.column ?? 0),
      ),
    )
  }
}
