import { getOrCreate, once } from '../../basics/once'
import type { HttpReply } from '../../engine/reply'
import { valuesNamed, type RequestView } from '../../engine/request-view'
import type { Route } from '../../engine/route'
import type { Target } from '../../engine/target'
import type { Field } from '../../load/field'
import { onDemand } from '../../load/on-demand'
import { BaseUrl, rememberBase } from '../base-url'
import { deferredRoute } from '../deferred-route'
import type { FormatContext } from '../format'
import { withMethods } from '../matching/subjects'
import { answer, namesAnAnswer, type Wishes } from './answer'
import { Api, nodeOf, type Operation } from './api'
import { endpointsOf, type Endpoint } from './paths'
import { responsesOf } from './responses'
import { isEvents } from './sequences'
import { serverFinder } from './servers'

const backends = onDemand(() => import('./live'))
const namedExamples = onDemand(() => import('./named-examples'))
const linter = onDemand(() => import('./lint'))

const MOST_ANSWERS_KEPT = 16
const WORTH_DEFERRING = 50

/** What set-up needs of a document. Each route is the one at `place` among those of its `path`. */
interface Plan {
  bases: string[]
  routes: [target: Target, path: string, place: number][]
}

export function compile(root: Field, context: FormatContext): Route[] {
  const api = new Api(root, context)
  if (context.lint) linter().warnOfIgnoredParts(api, context.problems)
  const serversOf = context.base.isSet ? () => [{ base: context.base }] : serverFinder(api)
  const routeOf = routeMaker(api, context)
  const cache = api.standsAlone && !context.lint ? root.document.cache : undefined
  const topic = JSON.stringify(['targets', context.base.origin, context.base.prefix])
  const plan = cache?.read(topic)?.data as Plan | undefined
  if (plan) {
    for (const base of plan.bases) rememberBase(BaseUrl.parse(base), context)
    const byPath = new Map<string, Endpoint[]>()
    const endpointsAt = (path: string): Endpoint[] =>
      getOrCreate(byPath, path, () => endpointsOf(api, serversOf, api.operations(path)))
    return plan.routes.map(([target, path, place]) => deferredRoute(target, () => routeOf(endpointsAt(path)[place]!)))
  }

  const endpoints = endpointsOf(api, serversOf)
  const bases = new Set(endpoints.filter(({ isLoose }) => !isLoose).map(({ base }) => base))
  for (const base of bases) rememberBase(base, context)
  if (endpoints.length >= WORTH_DEFERRING) cache?.write(topic, planOf(endpoints, [...bases]))
  return endpoints.map(routeOf)
}

function planOf(endpoints: readonly Endpoint[], bases: readonly BaseUrl[]): Plan {
  const counts = new Map<string, number>()
  return {
    bases: bases.map(({ origin = '', prefix }) => origin + prefix),
    routes: endpoints.map(({ path: { target }, operation: { method, path } }) => {
      const place = counts.get(path) ?? 0
      counts.set(path, place + 1)
      return [{ ...target, methods: [method] }, path, place]
    }),
  }
}

function routeMaker(api: Api, context: FormatContext): (endpoint: Endpoint) => Route {
  const backend = context.openapi?.live ? new (backends().Backend)(api) : undefined
  if (backend) context.store.found.push(backend.catalog)
  const answerers = new Map<Operation, Answerer>()
  return (endpoint) => {
    const { operation, path, isLoose } = endpoint
    const { wishesOf, fromExamples } = getOrCreate(answerers, operation, () => answererOf(api, operation, context))
    return {
      label: `${operation.method} ${operation.path}`,
      location: () => operation.field.location(),
      ...withMethods([operation.method], path),
      claimsAssets: !isLoose,
      meta: backend && { ownRefusals: [404, 409] },
      respond: (exchange) => {
        const wishes = wishesOf(exchange.request, endpoint)
        const isChosen = namesAnAnswer(wishes.prefer ?? null) || wishes.example !== undefined || wishes.wantsEvents
        return backend && !isChosen ? backend.answer(exchange, endpoint) : fromExamples(wishes)
      },
    }
  }
}

interface Answerer {
  wishesOf(request: RequestView, endpoint: Endpoint): Wishes
  fromExamples(wishes: Wishes): HttpReply
}

function answererOf(api: Api, operation: Operation, context: FormatContext): Answerer {
  const responses = once(() => responsesOf(api, operation))
  if (context.lint) context.problems.attempt(() => operation.field.blame(() => answer(api, responses())))
  const exampleFinder = context.openapi?.examples === 'match' ? namedExamples().exampleFinder : undefined
  const findExample = once(() => exampleFinder?.(api, operation, responses()))
  const hasEvents = once(() => responses()[0]?.contents.some(({ type }) => isEvents(type)))
  let answers: Map<string, HttpReply> | undefined
  return {
    wishesOf: (request, { path }) => ({
      accept: request.headers.get('accept'),
      prefer: request.headers.get('prefer'),
      example: findExample()?.(request, path.params(request)),
      wantsEvents:
        hasEvents() && (nodeOf(request.json).stream === true || valuesNamed(request.form, 'stream')[0] === 'true'),
    }),
    fromExamples: (wishes) => {
      if (!answers || answers.size > MOST_ANSWERS_KEPT) answers = new Map()
      return getOrCreate(answers, JSON.stringify(wishes), () => answer(api, responses(), wishes))
    },
  }
}
