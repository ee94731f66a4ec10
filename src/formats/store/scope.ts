import type { Fill, MockSet } from '../../engine/layer'
import type { Catalog, CollectionSource } from '../../engine/store'

/** The collections that one load, or one scenario, brings. */
export interface StoreScope {
  declared: Map<string, CollectionSource>
  /** Those of OpenAPI documents. */
  found: Catalog[]
  fills: Fill[]
  /** Those that stand behind it. */
  outer(): Catalog[]
}

export function createStoreScope(outer: () => Catalog[]): StoreScope {
  return { declared: new Map(), found: [], fills: [], outer }
}

export function catalogsIn(scope: StoreScope): Catalog[] {
  return [...contentsOf(scope).catalogs, ...scope.outer()]
}

export function contentsOf({ declared, found, fills }: StoreScope): Required<Pick<MockSet, 'catalogs' | 'fills'>> {
  return { catalogs: declared.size > 0 ? [() => declared, ...found] : found, fills }
}
