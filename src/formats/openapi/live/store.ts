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
  /** Set once a test has said what it holds. No other item is then made up. */
  isComplete?: boolean
}

interface Branch {
  thing?: Thing
  list?: List
  below?: Map<string, Branch>
}

/** The things of one document in one session, by the segments of their paths. */
export class Store {
  readonly #root: Branch = {}

  at(segments: readonly string[]): Thing | undefined {
    return this.#find(segments)?.thing
  }

  /** What belongs to a deleted thing goes with it, and does not come back with another of the same key. */
  put(segments: readonly string[], thing: Thing | undefined): void {
    Object.assign(this.#branchAt(segments), { thing }, thing?.isDeleted && { list: undefined, below: undefined })
  }

  /** Whether it, or a thing that it belongs to, has been deleted. `isKey` tells `/pets/7` from `/pets/search`. */
  isGone(segments: readonly string[], isKey: (index: number) => boolean): boolean {
    return segments.some((segment, index) => {
      const { list } = this.#find(segments.slice(0, index)) ?? {}
      const isUnlisted = list?.isComplete && !list.keys.has(segment) && isKey(index)
      return isUnlisted || this.at(segments.slice(0, index + 1))?.isDeleted
    })
  }

  list(segments: readonly string[], first: () => string[]): List {
    const branch = this.#branchAt(segments)
    if (branch.list) return branch.list
    const keys = first()
    branch.list = { keys: new Set(keys), made: new Map(keys.map((key, index) => [key, index])), next: keys.length }
    return branch.list
  }

  #find(segments: readonly string[]): Branch | undefined {
    return segments.reduce((branch: Branch | undefined, segment) => branch?.below?.get(segment), this.#root)
  }

  #branchAt(segments: readonly string[]): Branch {
    return segments.reduce(
      (branch: Branch, segment) => getOrCreate((branch.below ??= new Map()), segment, () => ({})),
      this.#root,
    )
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
