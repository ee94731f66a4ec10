import type { GraphqlContract } from '../../formats/graphql/contract'
import { isSchema } from '../../formats/graphql/recognition'
import type { Feature, FeatureFactory } from '../../instance/feature'
import { onDemand } from '../../load/on-demand'
import type { InstanceContract } from './contract'

const contracts = onDemand(() => import('./contract'))
const graphqlContracts = onDemand(() => import('./graphql'))

/** The key `openapi` of a mock file, which holds that file's own answers to a document. */
const ofFiles: Feature = {
  onMockFile: (root, context) => {
    const reference = root.get('openapi')
    if (!reference) return undefined
    const { fill, bind } = contracts().contractOfFile(reference, context)
    context.fillers.push((context.ownFiller = fill))
    return (route) => (route.meta?.isExempt ? route : bind(route))
  },
}

/** Holds answers to OpenAPI documents and GraphQL schemas. With the option `contract`, that is every answer of the instance. */
export const contract: FeatureFactory = ({ options, resolve }) => {
  const sources = resolve(options.contract ?? [])
  if (sources.length === 0) return ofFiles
  let ofDocuments: InstanceContract | undefined
  let ofSchemas: GraphqlContract | undefined
  return {
    ...ofFiles,
    afterCompile: ({ routes, context, open }) => {
      const { problems, scenarios, fillers, bases } = context
      const opened = problems
        .each(sources, (source) => {
          if ('routes' in source) throw new TypeError('The option contract takes OpenAPI documents and GraphQL schemas')
          return open(source)
        })
        .flat()
      const [schemas, documents] = [true, false].map((wanted) =>
        opened.filter(({ root }) => isSchema(root) === wanted),
      ) as [typeof opened, typeof opened]
      const graphql =
        schemas[0] &&
        problems.attempt(() =>
          graphqlContracts().contractOfSchemas(
            schemas.map(({ root }) => root),
            context,
          ),
        )
      ofSchemas = graphql?.contract
      ofDocuments = documents[0] && problems.attempt(() => new (contracts().InstanceContract)(documents, bases))
      fillers.push(...(graphql?.fillers ?? []), ...(ofDocuments?.fillers ?? []))
      if (!context.lint) return
      for (const route of [...routes, ...scenarios.flatMap((scenario) => scenario.routes)])
        if (!route.meta?.isExempt) ofDocuments?.checkAhead(route, problems)
    },
    onReply: (exchange, reply) => {
      if (exchange.route?.meta?.isExempt) return reply
      return (ofSchemas?.covers(exchange) ? ofSchemas : ofDocuments)?.review(exchange, reply) ?? reply
    },
  }
}
