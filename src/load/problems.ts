import { MockFileError, type Problem } from '../basics/errors'
import { own } from '../basics/json'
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

  /** Reports each key of `map` that is not `known`. `hints` are for those that people bring from elsewhere. */
  checkKeys(map: Field, known: readonly string[], hints: Readonly<Record<string, string>> = {}): void {
    for (const key of map.keys().filter((name) => !known.includes(name) && !name.startsWith('x-')))
      this.error(map.child(key)!.problem(`Unknown key "${key}"`, own(hints, key) ?? suggest(key, known), 'key'))
  }

  get errors(): readonly Problem[] {
    return this.#errors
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
