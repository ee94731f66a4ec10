import type { Feature, FeatureFactory } from '../../instance/feature'
import { onDemand } from '../../load/on-demand'
import type { InstanceContract } from './contract'

const contracts = onDemand(() => import('./contract'))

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

/** Holds answers to OpenAPI documents. With the option `contract`, that is every answer of the instance. */
export const contract: FeatureFactory = ({ options, resolve }) => {
  const sources = resolve(options.contract ?? [])
  if (sources.length === 0) return ofFiles
  let loaded: InstanceContract | undefined
  return {
    ...ofFiles,
    afterCompile: ({ routes, context, open }) => {
      const { problems, scenarios, fillers, bases } = context
      loaded = problems.attempt(() => {
        const documents = sources.map((source) => {
          if ('routes' in source) throw new TypeError('The option contract takes OpenAPI documents')
          return open(source)
        })
        return new (contracts().InstanceContract)(documents, bases)
      })
      fillers.push(...(loaded?.fillers ?? []))
      if (!context.lint) return
      for (const route of [...routes, ...scenarios.flatMap((scenario) => scenario.routes)])
        if (!route.meta?.isExempt) loaded?.checkAhead(route, problems)
    },
    onReply: (exchange, reply) => (exchange.route?.meta?.isExempt ? reply : loaded!.review(exchange, reply)),
  }
}
