import type { ExecutionResult, GraphQLError } from 'graphql'
import { isJsonObject, type Json, type JsonObject } from '../../basics/json'
import { graphqlOf } from '../mapping/graphql'
import type { Hit } from '../mapping/template-data'
import type { Entity } from './data/entities'
import { Graph } from './data/graph'
import { Resolver } from './data/resolver'
import { prepare, type Prepared } from './operation'
import type { Settings } from './settings'
import type { Schema } from './types'
import { variablesOf } from './variables'

export type Runnable = Extract<Prepared, { document: object }>

export function errorsOf(errors: readonly GraphQLError[]): JsonObject {
  return { errors: errors.map((error) => error.toJSON() as unknown as Json) }
}

/** A schema that answers. */
export class Service {
  constructor(
    readonly schema: Schema,
    private readonly settings: Settings,
  ) {}

  prepare({ exchange: { request } }: Hit, text: string = graphqlOf(request)!.document): Prepared {
    return prepare(this.schema, text, graphqlOf(request)!.operationName)
  }

  /**
   * The response to an operation. It has no `data` if the variables are wrong, and it throws if the mocks are. `event` counts the
   * pushes to a subscription, so that each makes up other objects.
   */
  execute({ document, operation }: Runnable, hit: Hit, overlay?: JsonObject, event?: number): JsonObject {
    const { library, schema } = this.schema
    const { request } = hit.exchange
    const resolver = new Resolver(new Graph(this.schema, this.settings, hit), request.limits)
    const root: Entity = { type: schema.getRootType(operation.operation)!, id: String(event ?? ''), overlay }
    const { data, errors = [] } = library.execute({
      schema,
      document,
      operationName: operation.name?.value,
      variableValues: variablesOf(request),
      rootValue: root,
      fieldResolver: resolver.resolveField,
      typeResolver: ({ type }: Entity) => type.name,
    }) as ExecutionResult
    if (resolver.overflow) throw resolver.overflow
    const faults = errors
      .filter(({ path, extensions }) => path && !extensions.code)
      .map(({ path, message }) => `data.${path!.join('.')}: ${message}`)
    const findings = [...faults.slice(0, 10), ...resolver.unknownNames]
    const given = Object.keys(overlay ?? {}).filter((name) => name !== '__typename')
    if (findings.length === 0 && data !== undefined && given.length > 0 && !resolver.hasRead(overlay!))
      findings.push(`The operation selects none of the fields that are given: ${given.join(', ')}`)
    if (findings.length > 0)
      throw new Error(
        [
          `The mock does not fit the GraphQL schema ${this.schema.name}`,
          ...findings.map((finding) => `  ✗ ${finding}`),
        ].join('\n'),
      )
    return { ...(errors.length > 0 && errorsOf(errors)), ...(data !== undefined && { data: data as Json }) }
  }

  /** A response of which a test has given a part. One with `errors` and no data is whole already. */
  complete(runnable: Runnable, hit: Hit, given: Json | undefined = {}, event?: number): JsonObject {
    const unknown = isJsonObject(given) ? Object.keys(given).find((key) => !/^(data|errors|extensions)$/.test(key)) : ''
    if (!isJsonObject(given) || unknown !== undefined || !(isJsonObject(given.data) || (given.data ?? null) === null))
      throw new Error('A GraphQL response has only "data", "errors" and "extensions". Write json: { data: { ... } }.')
    if (given.data === null || (given.errors !== undefined && given.data === undefined)) return given
    const { errors: made = [], ...rest } = this.execute(runnable, hit, given.data as JsonObject | undefined, event)
    const errors = [given.errors ?? [], made].flat()
    return { ...given, ...rest, ...(errors.length > 0 && { errors }) }
  }
}
