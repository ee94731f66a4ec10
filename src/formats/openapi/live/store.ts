import { isRecord } from '../../../basics/json'
import { getOrCreate } from '../../../basics/once'
import type { Node } from '../api'

/** What clients have done to the thing at one URL. All else about it follows from the seed. */
export interface Thing {
  facts: Node
  /** Set once a client has said all that it is to hold. */
  isWritten?: boolean
  isCreated?: boolean
  isDeleted?: boolean
}

export interface List {
  keys: Set<string>
  /** The keys that have been made up for it, each with its serial number. */
  made: Map<string, number>
  /** The serial number to try next. */
  next: number
}

const keyOf = (segments: readonly string[]): string => JSON.stringify(segments)

/** The things of one document in one session, by the segments of their paths. */
export class Store {
  readonly #things = new Map<string, Thing>()
  readonly #lists = new Map<string, List>()

  at(segments: readonly string[]): Thing | undefined {
    return this.#things.get(keyOf(segments))
  }

  put(segments: readonly string[], thing: Thing): void {
    this.#things.set(keyOf(segments), thing)
  }

  /** Whether it, or a thing that it belongs to, has been deleted. */
  isGone(segments: readonly string[]): boolean {
    return segments.some((_, index) => this.at(segments.slice(0, index + 1))?.isDeleted)
  }

  list(segments: readonly string[], first: () => string[]): List {
    return getOrCreate(this.#lists, keyOf(segments), () => {
      const keys = first()
      return { keys: new Set(keys), made: new Map(keys.map((key, index) => [key, index])), next: keys.length }
    })
  }
}

/** As a JSON merge patch does, except that a `null` stays: the answer's schema decides whether it shows. */
export function patched(facts: Node, changes: Node): Node {
  const changed = Object.entries(changes).map(([name, value]) => {
    const old = Object.hasOwn(facts, name) ? facts[name] : undefined
    return [name, isRecord(old) && isRecord(value) ? patched(old, value) : value]
  })
  return { ...facts, ...Object.fromEntries(changed) }
}

/** The changes of a JSON Patch to members of objects. */
export function changesOf(operations: readonly unknown[]): Node {
  return operations.filter(isRecord).reduce((changes: Node, { op, path, value }) => {
    if (!/^(add|replace|remove)$/.test(String(op))) return changes
    const keys = String(path)
      .split('/')
      .slice(1)
      .map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'))
    const change = keys.reduceRight((inner: unknown, key) => ({ [key]: inner }), op === 'remove' ? null : value)
    return isRecord(change) ? patched(changes, change) : changes
  }, {})
}
