import { isJsonType } from '../../basics/media-type'
import { escapeXml } from '../../basics/text'
import { show, type Check } from '../../engine/check'
import { headerOf, type HttpReply } from '../../engine/reply'
import type { Route } from '../../engine/route'
import type { Field } from '../../load/field'
import { rememberBase } from '../base-url'
import type { FormatContext } from '../format'
import { bracedPattern } from '../matching/path'
import { withMethods } from '../matching/subjects'
import { bestFor, byEndpoint, CHOOSERS, chosenBy } from './choice'
import { readExamples, type Example, type Pairs } from './examples'
import { collectionIn } from './recognition'

/** One route for each method and path that has saved examples. */
export function compile(root: Field, context: FormatContext): Route[] {
  return byEndpoint(readExamples(collectionIn(root)!, context)).map((examples) => {
    const { method, base, template, field } = examples[0]!
    const paths = new Map(examples.map((example) => [example, bracedPattern(example.template, example.base)]))
    const { target, checks } = paths.get(examples[0]!)!
    rememberBase(base, context)
    return {
      label: `${method} ${template}`,
      location: () => field.location(),
      claimsAssets: true,
      ...withMethods([method], { target, checks: [...checks, choiceCheck(examples)] }),
      respond: ({ request }) => {
        const paramsOf = (example: Example): Pairs => Object.entries(paths.get(example)!.params(request))
        const best = bestFor(request, chosenBy(request, examples), paramsOf)
        return withParams(best.reply, new Map(paramsOf(best)))
      },
    }
  })
}

function choiceCheck(examples: readonly Example[]): Check {
  return {
    name: 'example',
    test: ({ request }) => chosenBy(request, examples).length > 0,
    explain: ({ request: { headers } }) =>
      CHOOSERS.filter(([header]) => headers.has(header)).map(([header, valueOf]) => ({
        name: `headers.${header}`,
        detail: `expected ${[...new Set(examples.map(valueOf))].map(show).join(' or ')}, got ${show(headers.get(header))}`,
      })),
  }
}

/** A variable in the path, such as `{{id}}`, has the request's value in the body. That value stays one value there. */
function withParams(reply: Example['reply'], params: ReadonlyMap<string, string>): HttpReply {
  if (params.size === 0 || !reply.body.includes('{{')) return reply
  const type = headerOf(reply.headers, 'content-type')
  let isInString = false
  const body = reply.body.replace(/\\.|"|\{\{([^{}"]+)\}\}/g, (token, name: string | undefined) => {
    if (token === '"') isInString = !isInString
    const value = name === undefined ? undefined : params.get(name)
    if (value === undefined) return token
    if (!isJsonType(type)) return /xml|html/.test(type ?? '') ? escapeXml(value) : value
    return isInString
      ? JSON.stringify(value).slice(1, -1)
      : /^(0|[1-9]\d*)$/.test(value)
        ? value
        : JSON.stringify(value)
  })
  return { ...reply, body }
}
