import type { ASTVisitor, DocumentNode, GraphQLError, GraphQLSchema, IntrospectionQuery } from 'graphql'
import { MockFileError, type Problem } from '../../../basics/errors'
import { problemAt, type Field } from '../../../load/field'
import type { FormatContext } from '../../format'
import { introspectionIn } from '../recognition'
import type { Library, Schema } from '../types'
import { INCREMENTAL, joinDefinitions } from './definitions'

/** The rules for SDL. The library runs them too, but then throws their messages without positions. */
const RULES = [
  'LoneSchemaDefinitionRule',
  'UniqueOperationTypesRule',
  'UniqueTypeNamesRule',
  'UniqueEnumValueNamesRule',
  'UniqueFieldDefinitionNamesRule',
  'UniqueArgumentDefinitionNamesRule',
  'KnownTypeNamesRule',
  'PossibleTypeExtensionsRule',
] as const
/** Version 17 objects to this, and real schemas such as GitHub's have it. */
const HARMLESS = /must not be deprecated/

/** One introspection result, or all the files of SDL that make up one schema. */
export function buildSchema(roots: readonly Field[], context: FormatContext): Schema {
  const [first] = roots as [Field]
  const library = first.blame(() => context.loadGraphql()) as Library
  const problemOf = ({ message, source, locations }: GraphQLError): Problem =>
    problemAt(
      roots.find(({ document }) => document.name === source?.name)?.document ?? first.document,
      locations?.[0],
      { message },
    )
  const refuse = (errors: readonly GraphQLError[]): void => {
    if (errors.length > 0) throw new MockFileError(errors.map(problemOf))
  }

  const introspection = roots.find(introspectionIn)
  if (introspection && roots.length > 1)
    introspection.fail('An introspection result is a whole schema, and cannot be joined with other files')
  const schema = introspection
    ? fromIntrospection(introspectionIn(introspection)!, library)
    : fromSdl(roots, library, refuse)
  refuse(library.validateSchema(schema).filter(({ message }) => !HARMLESS.test(message)))
  return {
    library,
    schema: new library.GraphQLSchema({ ...schema.toConfig(), assumeValid: true }),
    name: roots.map(({ document }) => document.name).join(', '),
  }
}

function fromIntrospection(field: Field, library: Library): GraphQLSchema {
  const given = field.json() as unknown as IntrospectionQuery['__schema']
  return field.blame(() =>
    library.buildClientSchema({
      __schema: { ...given, directives: given.directives?.filter(({ name }) => !INCREMENTAL.test(name)) },
    }),
  )
}

function fromSdl(
  roots: readonly Field[],
  library: Library,
  refuse: (errors: readonly GraphQLError[]) => void,
): GraphQLSchema {
  const errors: GraphQLError[] = []
  const documents = roots.flatMap((root): DocumentNode[] => {
    try {
      return [library.parse(new library.Source(root.text(), root.document.name))]
    } catch (error) {
      if (!(error instanceof library.GraphQLError)) root.fail('The file nests too deeply to be read')
      return (errors.push(error as GraphQLError), [])
    }
  })
  refuse(errors)
  const document = joinDefinitions(documents, library)
  if (document.definitions.length === 0)
    roots[0]!.fail(
      'The file has operations, but defines no types',
      'Name the file of the schema, with its "type Query".',
    )
  const checking = {
    getDocument: () => document,
    getSchema: () => undefined,
    reportError: (error: GraphQLError) => void errors.push(error),
  }
  library.visit(document, library.visitInParallel(RULES.map((name): ASTVisitor => library[name](checking as never))))
  refuse(errors)
  return roots[0]!.blame(() => library.buildASTSchema(document, { assumeValidSDL: true }))
}
