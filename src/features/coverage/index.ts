import { resolve } from '../../basics/resolve-path'
import { getOrCreate } from '../../basics/once'
import type { MockSet } from '../../engine/layer'
import type { Route, SourceItem } from '../../engine/route'
import type { FeatureFactory } from '../../instance/feature'
import { isOn } from '../../instance/options'

/** One line of a coverage file. Entries of several files add up where all but `hits` is equal. */
export interface CoverageEntry {
  file: string
  line: number
  column: number
  label: string
  kind: 'mock' | 'branch'
  hits: number
}

export interface CoverageFile {
  version: 1
  entries: CoverageEntry[]
}

type Places = Map<SourceItem, Omit<CoverageEntry, 'hits'>>

const IN_CODE = /\.[cm]?[jt]sx?$|^inline$/

/** Keeps one file up to date with the hits of one instance. No two instances share a file, so none needs a lock. */
export const coverage: FeatureFactory = ({ options, platform, root }) => {
  const variable = platform.env('MOCKWEAVE_COVERAGE')
  const setting = options.coverage ?? (isOn(variable) && (/^(1|true)$/i.test(variable!) || variable))
  if (!setting || !platform.atExit) return undefined
  const path = `${resolve(root, setting === true ? '.mockweave/coverage' : setting)}/${crypto.randomUUID()}.json`
  const hits = new WeakMap<SourceItem, number>()
  const places: Places = new Map()
  return {
    attach: ({ emitter, engine }) => {
      const write = (): void => {
        addPlaces(engine.base.set, places)
        const entries = [...places].map(([item, place]) => ({ ...place, hits: hits.get(item) ?? 0 }))
        platform.system.write(path, JSON.stringify({ version: 1, entries } satisfies CoverageFile))
      }
      emitter.on('hit', (item) => hits.set(item, (hits.get(item) ?? 0) + 1))
      emitter.on('override', (set) => addPlaces(set, places))
      emitter.on('reset', write)
      emitter.on('close', write)
      emitter.on('close', platform.atExit!(write))
    },
  }
}

function addPlaces({ routes, scenarios = [] }: MockSet, places: Places): void {
  const mocks: Pick<Route, keyof SourceItem | 'meta'>[] = [
    ...routes,
    ...scenarios.flatMap((each) => [each, ...each.routes]),
  ]
  for (const mock of mocks) {
    if (places.has(mock) || IN_CODE.test(mock.location().file)) continue
    for (const item of [mock, ...(mock.meta?.branches ?? [])]) {
      const kind = item === mock ? 'mock' : 'branch'
      getOrCreate(places, item, () => ({ line: 1, column: 1, ...item.location(), label: item.label, kind }))
    }
  }
}
