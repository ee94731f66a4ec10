import type { GraphQLError } from 'graphql'
import type { Graph } from './graph'

/** An error that a real server would answer with. Its code tells it from a fault of the mock, which fails the test. */
export function clientError(
  { schema }: Graph,
  code: 'NOT_FOUND' | 'BAD_USER_INPUT' | 'CONFLICT',
  message: string,
): GraphQLError {
  return new schema.library.GraphQLError(message, { extensions: { code } })
}
