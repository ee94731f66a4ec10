import { getOrCreate, once } from '../../basics/once'
import type { HttpReply } from '../../engine/reply'
import type { Route } from '../../engine/route'
import type { Field } from '../../load/field'
import { rememberBase } from '../base-url'
import type { FormatContext } from '../format'
import { bracedPattern } from '../matching/path'
import { methodCheck } from '../matching/subjects'
import { answer } from './answer'
import { Api } from './api'
import { concreteFirst, pathOf } from './paths'
import { responsesOf } from './responses'
import { serverFinder } from './servers'

const MOST_ANSWERS_KEPT = 16

export function compile(root: Field, context: FormatContext): Route[] {
  const api = new Api(root, context)
  const serversOf = serverFinder(api)
  return concreteFirst(api.operations()).flatMap((operation) => {
    const responses = once(() => responsesOf(api, operation))
    let answers: Map<string, HttpReply> | undefined
    const respond: Route['respond'] = ({ request: { headers } }) => {
      const wishes = { accept: headers.get('accept'), prefer: headers.get('prefer') }
      if (!answers || answers.size > MOST_ANSWERS_KEPT) answers = new Map()
      return getOrCreate(answers, JSON.stringify(wishes), () => answer(api, responses(), wishes))
    }
    if (context.thorough) context.problems.attempt(() => operation.field.blame(() => answer(api, responses())))

    return (context.base.isSet ? [context.base] : serversOf(operation)).map((base): Route => {
      rememberBase(base, context)
      const { shape, checks } = bracedPattern(pathOf(operation), base)
      return {
        label: `${operation.method} ${operation.path}`,
        location: () => operation.field.location(),
        shape,
        checks: [...methodCheck([operation.method]), ...checks],
        claimsAssets: true,
        respond,
      }
    })
  })
}
