import { resolve } from 'pathe'
import { getOrCreate } from '../../basics/once'
import type { Engine } from '../../engine/engine'
import type { MockSet } from '../../engine/layer'
import type { SourceItem, Route } from '../../engine/route'
import type { FileSystem } from '../../load/file-system'
import { isOn } from '../../instance/options'
import type { Platform } from '../../instance/platform'
import type { MockOptions } from '../../instance/types'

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

const IN_CODE = /\.[cm]?[jt]sx?$|^inline$/

/** The function that writes an instance's coverage, if an option or the environment asks for it. */
export function coverageWriter(
  engine: Engine,
  root: string,
  { coverage }: MockOptions,
  platform: Platform,
): (() => void) | undefined {
  const variable = platform.env('MOCKWEAVE_COVERAGE')
  const setting = coverage ?? (isOn(variable) && (/^(1|true)$/i.test(variable!) || variable))
  if (!setting || !platform.atExit) return undefined
  const writer = new CoverageWriter(
    engine,
    resolve(root, setting === true ? '.mockweave/coverage' : setting),
    platform.system,
  )
  return () => writer.write()
}

/** Keeps one file up to date with the hits of one instance. No two instances share a file, so none needs a lock. */
class CoverageWriter {
  readonly #path: string
  readonly #places = new Map<SourceItem, Omit<CoverageEntry, 'hits'>>()

  constructor(
    private readonly engine: Engine,
    folder: string,
    private readonly system: FileSystem,
  ) {
    this.#path = `${folder}/${crypto.randomUUID()}.json`
    engine.onOverride = (set) => this.#note(set)
  }

  write(): void {
    this.#note(this.engine.base.set)
    const entries = [...this.#places].map(([item, place]) => ({
      ...place,
      hits: this.engine.hits.get(item) ?? 0,
    }))
    this.system.write(this.#path, JSON.stringify({ version: 1, entries } satisfies CoverageFile))
  }

  #note({ routes, scenarios = [] }: MockSet): void {
    const mocks: Pick<Route, keyof SourceItem | 'branches'>[] = [
      ...routes,
      ...scenarios.flatMap((each) => [each, ...each.routes]),
    ]
    for (const route of mocks) {
      if (this.#places.has(route) || IN_CODE.test(route.location().file)) continue
      for (const item of [route, ...(route.branches ?? [])]) {
        const kind = item === route ? 'mock' : 'branch'
        getOrCreate(this.#places, item, () => ({
          line: 1,
          column: 1,
          ...item.location(),
          label: item.label,
          kind,
        }))
      }
    }
  }
}
