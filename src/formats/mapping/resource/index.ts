import type { Route } from '../../../engine/route'
import { findCollection, type CollectionSource } from '../../../engine/store'
import type { Field } from '../../../load/field'
import {
  compileCollection,
  isDeclaredInRoot,
  namesIn,
  referToCollection,
  type FindCollection,
} from '../../store/declaration'
import { withTemplateNames, type MappingContext } from '../context'
import { underDelayOf } from '../delay'
import { RESOURCE_KEYS } from '../keys'
import { compileDatabase } from './database'
import { readableItems } from './embedding'
import { Resource } from './resource'

export function compileResource(entry: Field, outer: MappingContext): Route[] {
  const operations = ['read', 'create', 'update', 'delete'].map((name) => entry.get(name))
  // The file with `auth` may come later.
  const context = [entry, ...operations].some((field) => field?.get('user'))
    ? withTemplateNames(outer, ['user'])
    : outer
  const routes = entry.child('resources') ? compileDatabase(entry, context) : compileOne(entry, context)
  return underDelayOf(entry, routes, context.problems)
}

function compileOne(entry: Field, context: MappingContext): Route[] {
  const { problems, store } = context
  problems.checkKeys(entry, RESOURCE_KEYS)
  const where = entry.child('where')
  if (where?.isNull) where.fail('"where" has no value', 'Indent its fields under it, or leave it out.', 'key')
  const path = entry.require('resource').text().replace(/\/$/, '')
  const named = entry.get('collection')
  const name = named?.text() ?? path.slice(path.lastIndexOf('/') + 1)
  const isShared = !entry.child('data') && (named !== undefined || isDeclaredInRoot(name, context))
  const own = isShared ? undefined : compileCollection(entry, entry.get('data'), context)
  const resource = new Resource(entry, path, own ? () => own : share(entry, name, context), context)

  if (own && !store.declared.has(name)) store.declared.set(name, own)
  else if (own && (named || isDeclaredInRoot(name, context)) && !isSameEntry(store.declared.get(name)!, entry))
    entry
      .child('data')!
      .fail(
        `The collection "${name}" is declared already`,
        'Leave out "data" to share it, or give "collection" another name.',
        'key',
      )
  if (own) entries.set(own, entry)
  // What stands in for a collection is read by its users and relations, which must not show more than before.
  if (own && !entry.child('hidden')) own.hidden.push(...(findCollection(store.outer(), name)?.hidden ?? []))
  context.finalChecks.push(() => {
    const source = own ?? store.declared.get(name)
    if (source && !readableItems.has(source)) readableItems.set(source, (hit) => resource.readable(hit))
  })
  return resource.routes()
}

const entries = new WeakMap<CollectionSource, Field>()

/** A file may be read twice in one load, such as under two base URLs. */
function isSameEntry(source: CollectionSource, entry: Field): boolean {
  const first = entries.get(source)
  return first?.document.name === entry.document.name && first.path.join() === entry.path.join()
}

function share(entry: Field, name: string, context: MappingContext): FindCollection {
  entry.get('key')?.fail(`"key" belongs where the collection "${name}" is declared`, undefined, 'key')
  context.finalChecks.push(() => {
    // An override or a scenario ends, and so must leave the file's collection as it is.
    const source = context.store.declared.get(name)
    source?.hidden.push(...namesIn(entry.get('hidden')))
    if (source) source.unique.push(...namesIn(entry.get('unique')))
    else entry.get('unique')?.fail(`"unique" belongs where the collection "${name}" is declared`, undefined, 'key')
  })
  return referToCollection(entry.get('collection') ?? entry, context, name)
}
