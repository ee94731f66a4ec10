import { once } from '../../basics/once'
import type { Filler, FormatContext } from '../../formats/format'
import { GraphqlContract } from '../../formats/graphql/contract'
import { fillerOf } from '../../formats/graphql/http'
import { prepare } from '../../formats/graphql/operation'
import { introspectionIn } from '../../formats/graphql/recognition'
import { buildSchema } from '../../formats/graphql/schema/build'
import { Service } from '../../formats/graphql/service'
import { NO_SETTINGS } from '../../formats/graphql/settings'
import { graphqlOf } from '../../formats/mapping/graphql'
import type { Field } from '../../load/field'

/** The schemas of the option `contract`. All files of SDL make up one schema. */
export function contractOfSchemas(
  roots: readonly Field[],
  context: FormatContext,
): { contract: GraphqlContract; fillers: Filler[] } {
  const groups = [
    roots.filter((root) => !introspectionIn(root)),
    ...roots.filter(introspectionIn).map((root) => [root]),
  ]
  const schemas = groups.filter((group) => group.length > 0).map((group) => buildSchema(group, context))
  const fillers = schemas.map((schema, index) => {
    const isLast = index === schemas.length - 1
    return fillerOf(
      once(() => new Service(schema, NO_SETTINGS)),
      ({ request }) =>
        isLast || !prepare(schema, graphqlOf(request)!.document, graphqlOf(request)!.operationName).errors,
    )
  })
  return { contract: new GraphqlContract(schemas), fillers }
}
