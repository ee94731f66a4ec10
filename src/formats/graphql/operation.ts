import type { DocumentNode, GraphQLError, OperationDefinitionNode } from 'graphql'
import type { JsonObject } from '../../basics/json'
import { getOrCreate } from '../../basics/once'
import { INCREMENTAL } from './schema/definitions'
import type { Schema } from './types'

const MOST_REMEMBERED = 200
const LONGEST_REMEMBERED = 100_000

/** A document, or what is wrong with it. */
type Checked = { document: DocumentNode; errors?: undefined } | { errors: readonly GraphQLError[]; isSyntax?: boolean }

export type Prepared =
  | { document: DocumentNode; operation: OperationDefinitionNode; errors?: undefined }
  | Extract<Checked, { errors: object }>

/** A client sends the same few documents again and again, and validating one takes longer than answering it. */
const remembered = new WeakMap<Schema, Map<string, Checked>>()

export function prepare(schema: Schema, text: string, operationName: string | undefined): Prepared {
  const known = getOrCreate(remembered, schema, () => new Map<string, Checked>())
  if (known.size >= MOST_REMEMBERED) known.clear()
  const checked =
    text.length > LONGEST_REMEMBERED ? check(schema, text) : getOrCreate(known, text, () => check(schema, text))
  if (checked.errors) return checked
  const { library } = schema
  const operation = library.getOperationAST(checked.document, operationName)
  if (operation && schema.schema.getRootType(operation.operation)) return { document: checked.document, operation }
  const message = operation
    ? `The schema has no ${operation.operation} type.`
    : operationName === undefined
      ? 'Must provide operation name if query contains multiple operations.'
      : `Unknown operation named "${operationName}".`
  return { errors: [new library.GraphQLError(message)] }
}

export function errorsOfVariables(
  { library, schema }: Schema,
  operation: OperationDefinitionNode,
  variables: JsonObject,
): readonly GraphQLError[] {
  return library.getVariableValues(schema, operation.variableDefinitions ?? [], variables).errors ?? []
}

function check({ library, schema }: Schema, text: string): Checked {
  try {
    const document = library.visit(library.parse(text), {
      Directive: ({ name }) => (INCREMENTAL.test(name.value) ? null : undefined),
    })
    const errors = library.validate(schema, document)
    return errors.length > 0 ? { errors } : { document }
  } catch (error) {
    // Anything else is the stack, which a document has overflowed.
    const known =
      error instanceof library.GraphQLError ? error : new library.GraphQLError('The document nests too deeply.')
    return { errors: [known], isSyntax: true }
  }
}
