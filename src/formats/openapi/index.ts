import { getOrCreate, once } from '../../basics/once'
import type { HttpReply } from '../../engine/reply'
import type { RequestView } from '../../engine/request-view'
import type { Route } from '../../engine/route'
import type { Field } from '../../load/field'
import { onDemand } from '../../load/on-demand'
import { rememberBase } from '../base-url'
import type { FormatContext } from '../format'
import { methodCheck } from '../matching/subjects'
import { answer, namesAnAnswer } from './answer'
import { Api, type Operation } from './api'
import { endpointsOf } from './paths'
import { responsesOf } from './responses'
import { serverFinder } from './servers'

const backends = onDemand(() => import('./live'))

const MOST_ANSWERS_KEPT = 16

export function compile(root: Field, context: FormatContext): Route[] {
  const api = new Api(root, context)
  const backend = context.openapi?.live ? new (backends().Backend)(api) : undefined
  const answerers = new Map<Operation, (request: RequestView) => HttpReply>()
  const endpoints = endpointsOf(api, context.base.isSet ? () => [{ base: context.base }] : serverFinder(api))
  return endpoints.map((endpoint): Route => {
    const { operation, base, path, isLoose } = endpoint
    if (!isLoose) rememberBase(base, context)
    const fromExamples = getOrCreate(answerers, operation, () => answererOf(api, operation, context))
    return {
      label: `${operation.method} ${operation.path}`,
      location: () => operation.field.location(),
      shape: path.shape,
      checks: [...methodCheck([operation.method]), ...path.checks],
      claimsAssets: !isLoose,
      respond: (exchange) =>
        backend && !namesAnAnswer(exchange.request.headers.get('prefer'))
          ? backend.answer(exchange, endpoint)
          : fromExamples(exchange.request),
    }
  })
}

function answererOf(api: Api, operation: Operation, context: FormatContext): (request: RequestView) => HttpReply {
  const responses = once(() => responsesOf(api, operation))
  if (context.thorough) context.problems.attempt(() => operation.field.blame(() => answer(api, responses())))
  let answers: Map<string, HttpReply> | undefined
  return ({ headers }) => {
    const wishes = { accept: headers.get('accept'), prefer: headers.get('prefer') }
    if (!answers || answers.size > MOST_ANSWERS_KEPT) answers = new Map()
    return getOrCreate(answers, JSON.stringify(wishes), () => answer(api, responses(), wishes))
  }
}
