import type * as graphql from 'graphql'

/** The package `graphql`, in its version 16 or 17. */
export type Library = typeof graphql

/** A schema with the copy of the library that has built it. No other copy can work with it. */
export interface Schema {
  library: Library
  schema: graphql.GraphQLSchema
  /** Of its files, for messages. */
  name: string
}
