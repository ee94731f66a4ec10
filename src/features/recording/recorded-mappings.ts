import { isJsonObject, stringifyJson, type Json, type JsonObject } from '../../basics/json'
import { getOrCreate } from '../../basics/once'
import { withSortedKeys } from '../../formats/recorded/canonical'
import { isAsRecorded } from '../../formats/mapping/exact'
import { covers, fixedPartsOf, identityOf } from './identity'
import type { Entry, MappingList } from './mapping-list'
import { answerOf, mappingOf, planVariants, type Call, type Variant } from './variants'

/** The calls of one request, and the entries that were written for them. */
interface Group {
  calls: Call[]
  entries: Map<string, Entry>
  /** Set if one run has made them all, and one entry gives their answers in turn. `printed` counts its `responses`. */
  sequence?: { entry: Entry; turns: Call[]; printed: number }
}

const textOf = (mapping: Json): string => stringifyJson(withSortedKeys(mapping))
const keyOf = ({ conditions, test, turns }: Variant): string =>
  JSON.stringify([conditions, test]) + turns.map(answerOf).join()

/** Keeps the entries of a list in step with the calls that they were written for. All other entries are left alone. */
export class RecordedMappings {
  readonly #groups = new Map<string, Group>()
  /** Recorded at another time, or changed since. */
  readonly #foreign = new Map<string, JsonObject>()
  /** Those that take any value somewhere, by the number of such places. */
  readonly #open = new Map<number, Map<Entry, { identity: string; parts: string[] }>>()
  /** `before` is unknown after more than one. Without `after`, that is the text from the entry `start` on. */
  #change?: { start: number; before?: string; after?: string }

  /** A call counts only if the list still has its mapping. */
  constructor(
    readonly list: MappingList,
    calls: readonly Call[],
  ) {
    const recorded = new Map(
      list.entries.filter(({ mapping }) => isAsRecorded(mapping)).map((entry) => [textOf(entry.mapping), entry]),
    )
    const byIdentity = new Map<string, Call[]>()
    for (const call of calls) getOrCreate(byIdentity, call.identity, (): Call[] => []).push(call)
    for (const [identity, members] of byIdentity) {
      const present = (planVariants(members) ?? []).flatMap((variant) => {
        const text = textOf(mappingOf(variant, members[0]!.pattern))
        const entry = recorded.get(text)
        recorded.delete(text)
        return entry ? [{ variant, entry }] : []
      })
      const kept = new Set(present.flatMap(({ variant }) => variant.calls))
      const entries = new Map(present.map(({ variant, entry }) => [keyOf(variant), entry]))
      if (kept.size > 0) this.#groups.set(identity, { calls: members.filter((call) => kept.has(call)), entries })
      for (const entry of entries.values()) this.#noteIfOpen(entry, identity)
    }
    for (const entry of recorded.values()) {
      const mapping = entry.mapping as JsonObject
      const identity = identityOf(mapping.request)
      if (mapping.test === undefined) this.#foreign.set(identity, mapping)
      const { headers: _headers, cookies: _cookies, ...rest } = isJsonObject(mapping.request) ? mapping.request : {}
      this.#noteIfOpen(entry, isJsonObject(mapping.request) ? identityOf(rest) : identity)
    }
  }

  get calls(): Call[] {
    return [...this.#groups.values()].flatMap(({ calls }) => calls)
  }

  callsOf(identity: string): readonly Call[] {
    return this.#groups.get(identity)?.calls ?? []
  }

  /** The calls whose mappings answer a request: its own, or else those that take it by a wildcard. */
  callsAnswering(identity: string): readonly Call[] {
    if (this.#groups.has(identity) || this.#foreign.has(identity)) return this.callsOf(identity)
    const wider = new Set(this.#widerThan(identity).map(([, open]) => open.identity))
    return [...wider].flatMap((other) => this.callsOf(other))
  }

  /** The mapping that would answer at replay ahead of any new one. */
  foreignFor({ identity }: Call): JsonObject | undefined {
    return this.#groups.has(identity) ? undefined : this.#foreign.get(identity)
  }

  /** As `set` with one more call. The next turn of a poll costs the same, however many came before. */
  add(call: Call): boolean {
    const group = this.#groups.get(call.identity)
    const sequence = group?.sequence
    const last = sequence?.turns.at(-1)
    if (!group || !sequence || last?.run !== call.run || last.arrival > call.arrival || call.response.status === 304)
      return this.set(call.identity, [...this.callsOf(call.identity), call])
    group.calls.push(call)
    sequence.turns.push(call)
    if (answerOf(call) === answerOf(last)) return true
    const responses = sequence.turns.slice(sequence.printed).map(({ response }) => response)
    const ending = this.list.extend(sequence.entry, responses)
    sequence.printed = sequence.turns.length
    // Under its old key, it could be taken for the shorter list.
    group.entries = new Map([['', sequence.entry]])
    this.#change = { start: 0, ...(!this.#change && ending) }
    return true
  }

  /** Says whether there are mappings that replay these calls. If not, nothing changes. */
  set(identity: string, calls: Call[]): boolean {
    const variants = calls.length === 0 ? [] : planVariants(calls)
    if (!variants) return false
    const old = this.#groups.get(identity)?.entries ?? new Map<string, Entry>()
    const entries = new Map(
      variants.map((variant) => {
        const key = keyOf(variant)
        return [key, old.get(key) ?? this.list.newEntry(mappingOf(variant, calls[0]!.pattern))]
      }),
    )
    const [entry] = entries.values()
    const sequence = variants.length === 1 ? sequenceOf(variants[0]!, entry!) : undefined
    this.#groups.set(identity, { calls, entries, sequence })
    this.#replace([...old.values()], [...entries.values()], identity)
    return true
  }

  /** What the text ended with before the changes since the last call, and what it ends with now. */
  takeChange(): { before?: string; after: string } | undefined {
    const change = this.#change
    this.#change = undefined
    return change && { before: change.before, after: change.after ?? this.list.print(change.start) }
  }

  #replace(old: readonly Entry[], next: readonly Entry[], identity: string): void {
    if (old.length === next.length && old.every((entry, index) => entry === next[index])) return
    const { list } = this
    const places = old.map((entry) => list.entries.lastIndexOf(entry)).sort((a, b) => a - b)
    const start = places[0] ?? this.#placeFor(identity)
    this.#change = this.#change ? { start: 0 } : { start, before: list.print(start) }
    const isTogether = places.every((place, index) => place === start + index)
    if (!isTogether) for (const place of places.toReversed()) list.splice(place, 1, [])
    list.splice(start, isTogether ? old.length : 0, next)
    for (const entry of old) this.#open.get(fixedPartsOf(identity).length)?.delete(entry)
    for (const entry of next) this.#noteIfOpen(entry, identity)
  }

  /** At the end, unless an entry with a wildcard would take its requests. */
  #placeFor(identity: string): number {
    const places = this.#widerThan(identity).map(([entry]) => this.list.entries.indexOf(entry))
    return places.reduce((first, place) => Math.min(first, place), this.list.length)
  }

  #widerThan(identity: string): [Entry, { identity: string }][] {
    const own = fixedPartsOf(identity).length
    const wider = [...this.#open].flatMap(([count, entries]) => (count > own ? [...entries] : []))
    return wider.filter(([, { parts }]) => covers(parts, identity))
  }

  #noteIfOpen(entry: Entry, identity: string): void {
    const parts = fixedPartsOf(identity)
    if (parts.length > 1) getOrCreate(this.#open, parts.length, () => new Map()).set(entry, { identity, parts })
  }
}

/** One that was read may have a layout of the user's. */
function sequenceOf({ conditions, test, calls, turns }: Variant, entry: Entry): Group['sequence'] {
  const { responses } = entry.mapping as JsonObject
  const isPlain = conditions.length === 0 && test === undefined && turns.length === calls.length && !entry.wasRead
  return isPlain && Array.isArray(responses) ? { entry, turns: [...turns], printed: responses.length } : undefined
}
