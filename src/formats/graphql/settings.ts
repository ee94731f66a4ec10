import type { GraphQLNamedType } from 'graphql'
import { suggest } from '../../basics/suggest'
import type { Field } from '../../load/field'
import { withTemplateNames, type MappingContext } from '../mapping/context'
import { compileJsonText, type Dynamic } from '../mapping/json-template'
import { referToCollection, type FindCollection } from '../store/declaration'
import { fieldOf, isLeaf, isObject } from './data/kinds'
import type { Schema } from './types'

/** What a mock file says of a schema's values. */
export interface Settings {
  scalars: ReadonlyMap<string, Dynamic<string>>
  /** By `Type.field`. */
  fields: ReadonlyMap<string, Dynamic<string>>
  collections: ReadonlyMap<string, FindCollection>
}

export const NO_SETTINGS: Settings = { scalars: new Map(), fields: new Map(), collections: new Map() }

export function compileSettings(field: Field, { schema }: Schema, outer: MappingContext): Settings {
  const context = withTemplateNames(outer, ['id', 'args', 'parent'])
  const typeOf = (entry: Field, name: string, kind: string, isOfKind: (type: object) => boolean): GraphQLNamedType => {
    const names = Object.values(schema.getTypeMap())
      .filter(isOfKind)
      .map((type) => type.name)
      .filter((each) => !each.startsWith('__'))
    return names.includes(name)
      ? schema.getType(name)!
      : entry.fail(`The schema has no ${kind} "${name}"`, suggest(name, names), 'key')
  }
  const byName = <T>(key: string, compile: (entry: Field) => T): Map<string, T> =>
    new Map(context.problems.each(field.get(key)?.entries(), (entry) => [entry.name, compile(entry)] as const))
  return {
    scalars: byName(
      'scalars',
      (entry) => (typeOf(entry, entry.name, 'scalar', isLeaf), compileJsonText(entry, context)),
    ),
    collections: byName(
      'types',
      (entry) => (typeOf(entry, entry.name, 'object type', isObject), referToCollection(entry, context)),
    ),
    fields: byName('fields', (entry) => {
      const [, typeName, name] =
        /^(\w+)\.(\w+)$/.exec(entry.name) ??
        entry.fail('A field is named with its type, as in Dog.name', undefined, 'key')
      const type = typeOf(entry, typeName!, 'object type', isObject)
      if (!fieldOf(type, name!))
        entry.fail(
          `${typeName} has no field "${name}"`,
          suggest(name!, isObject(type) ? Object.keys(type.getFields()) : []),
          'key',
        )
      if (name === 'id')
        entry.fail(
          'An id cannot be a template, since objects are found by it',
          'Back the type with a collection, under "types".',
          'key',
        )
      return compileJsonText(entry, context)
    }),
  }
}
