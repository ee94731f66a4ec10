import type { JsonObject } from '../../basics/json'
import { getOrCreate } from '../../basics/once'
import { nearest } from '../../basics/suggest'
import type { Session } from '../../engine/session'
import {
  collectionNamed,
  findCollection,
  hintForCollection,
  type Collection,
  type CollectionSource,
} from '../../engine/store'
import type { Field } from '../../load/field'
import { COLLECTION_KEYS } from '../mapping/keys'
import type { FormatContext } from '../format'
import { readItems } from './data'
import { ListCollection } from './list-collection'
import { catalogsIn } from './scope'

export type FindCollection = (session: Session) => CollectionSource

const inRootOfFile = new WeakSet<CollectionSource>()

export function namesIn(field: Field | undefined): string[] {
  return field?.oneOrMany().map((item) => item.text()) ?? []
}

/** Reads `key`, `hidden` and `unique`. `part` tells apart the collections of one entry. */
export function compileCollection(
  entry: Field,
  data: Field | undefined,
  context: FormatContext,
  part: string = '',
): CollectionSource {
  const key = entry.get('key')?.text() ?? 'id'
  const items = readItems(data, key, context)
  if (context.lint) warnOfSlips(entry, items, context)
  const source: CollectionSource = {
    key,
    hidden: namesIn(entry.get('hidden')),
    unique: namesIn(entry.get('unique')),
    // By the entry, so that an override which is compiled under several base URLs has one collection.
    open: (session) =>
      getOrCreate(
        session.slot(entry, () => new Map<string, Collection>()),
        part,
        () => new ListCollection(items, source, session),
      ),
  }
  return source
}

/** A misspelt name in `hidden` or `unique` would do nothing. */
function warnOfSlips(entry: Field, items: readonly JsonObject[], { problems }: FormatContext): void {
  const known = [...new Set(items.flatMap(Object.keys))]
  for (const field of ['hidden', 'unique'].flatMap((key) => entry.get(key)?.oneOrMany() ?? [])) {
    const [first = ''] = field.text().split('.')
    const meant = known.includes(first) || known.includes(field.text()) ? undefined : nearest(first, known)
    if (meant) problems.warn(() => field.problem(`No item has the field "${first}"`, `Did you mean "${meant}"?`))
  }
}

/** A name that is written in a file. Whether it is known shows only once all files of the load have been read. */
export function referToCollection(field: Field, context: FormatContext, name: string = field.text()): FindCollection {
  context.finalChecks.push(() => void requireCollection(field, name, context))
  return (session) => collectionNamed(session, name)
}

function requireCollection(field: Field, name: string, { store }: FormatContext): CollectionSource {
  const catalogs = catalogsIn(store)
  return (
    findCollection(catalogs, name) ??
    field.fail(`Unknown collection "${name}"`, hintForCollection(catalogs, name), field.name === name ? 'key' : 'value')
  )
}

export function isDeclaredInRoot(name: string, { store }: FormatContext): boolean {
  const source = findCollection([() => store.declared, ...store.outer()], name)
  return source !== undefined && inRootOfFile.has(source)
}

/** The key `collections`. It replaces the items of a collection that there is. In a file's root it declares any other. */
export function compileCollections(field: Field, context: FormatContext, mayDeclare: boolean): void {
  const { store, problems } = context
  problems.each(field.entries(), (entry) => {
    const { name } = entry
    if (entry.isMap) problems.checkKeys(entry, COLLECTION_KEYS)
    const data = entry.isMap ? entry.get('data') : entry
    const isKnown = (): boolean => findCollection(catalogsIn(store), name) !== undefined
    if (!mayDeclare || isKnown()) return replaceItems(entry, data, context)

    const source = compileCollection(entry, data, context)
    inRootOfFile.add(source)
    store.declared.set(name, source)
    context.finalChecks.push((finalProblems) => {
      // A document that the file includes has come later.
      if (!findCollection(store.found, name)) return
      store.declared.delete(name)
      replaceItems(entry, data, { ...context, problems: finalProblems })
    })
  })
}

function replaceItems(entry: Field, data: Field | undefined, context: FormatContext): void {
  // Read now, so that a folder knows that the file is data.
  if (typeof data?.raw === 'string') context.files.document(context.files.referencedBy(data))
  context.finalChecks.push((problems) => {
    const { key, hidden, unique } = requireCollection(entry, entry.name, context)
    const settings = { key: [key], hidden, unique }
    for (const [name, values] of Object.entries(settings))
      if (!namesIn(entry.get(name)).every((value) => values.includes(value)))
        entry
          .require(name)
          .fail(
            `The collection "${entry.name}" is declared elsewhere, so only its "data" can be given here`,
            undefined,
            'key',
          )
    const items = readItems(data, key, { ...context, problems })
    context.store.fills.push((session) => fill(collectionNamed(session, entry.name), items, session))
  })
}

/** It gives the way to undo it. A scenario that ends must not take away what a later override has put there. */
function fill(source: CollectionSource, items: readonly JsonObject[], session: Session): () => void {
  const collection = source.open(session)
  const own = { before: collection.items }
  try {
    collection.replaceAll(items)
  } catch (error) {
    collection.replaceAll(own.before)
    throw error
  }
  const fills = session.slot(source, (): (typeof own)[] => [])
  fills.push(own)
  return () => {
    const later = fills[fills.indexOf(own) + 1]
    fills.splice(fills.indexOf(own), 1)
    if (later) later.before = own.before
    else collection.replaceAll(own.before)
  }
}
