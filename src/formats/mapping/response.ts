import { headerParameter } from '../../basics/media-type'
import { andThen } from '../../basics/maybe-async'
import { once } from '../../basics/once'
import { encodeText } from '../../basics/encode-text'
import type { Random } from '../../engine/random'
import { headerOf, safeHeader, withDefaultType, type HeaderList, type HttpReply, type Reply } from '../../engine/reply'
import type { Field } from '../../load/field'
import { forward } from '../proxy'
import { compileBody } from './body'
import { codeContentOf, type CodeContent } from './code-body'
import type { MappingContext } from './context'
import { compileDelay } from './delay'
import { withEcho } from './echo'
import { compileFault } from './fault'
import { withFill } from './fill'
import { compileText, fixed, type Dynamic } from './json-template'
import { RESPONSE_HINTS } from './key-hints'
import { BODY_KEYS, RESPONSE_KEYS } from './keys'
import { withRange } from './range'
import { compileResponseFunction } from './response-function'
import { compileStatusLine, type StatusLine } from './status-line'
import type { Hit } from './template-data'

export interface CompiledResponse {
  render(hit: Hit): Reply | Promise<Reply>
  /** Set when the answer is the same for every request. */
  fixed?(): HttpReply
  /** Set if code may give it a body that arrives over time. */
  mayStream?: boolean
}

const EMPTY_OK = fixed((): HttpReply => ({ status: 200, headers: [] }))

export function compileResponse(field: Field | undefined, context: MappingContext): CompiledResponse {
  if (!field) return EMPTY_OK
  if (typeof field.raw === 'function') return compileResponseFunction(field, context, compileResponse)
  context.problems.checkKeys(field, RESPONSE_KEYS, RESPONSE_HINTS)
  const [kind, second] = BODY_KEYS.filter((key) =>
    key === 'json' ? field.child(key) : key === 'passthrough' ? field.get(key)?.boolean() : field.get(key),
  )
  if (second)
    context.problems.error(
      field.child(second)!.problem(`"${kind}" and "${second}" cannot both be given`, 'Keep one of them.', 'key'),
    )

  if (field.get('end') && kind !== 'events' && kind !== 'chunks')
    context.problems.error(field.require('end').problem('"end" is for a stream', 'Put the body under "chunks".', 'key'))

  const delayField = field.get('delay')
  const delay = delayField && context.problems.attempt(() => compileDelay(delayField, context.problems))
  const [plain, echo] = [compileKind(field, kind, context), field.get('echo')]
  const echoing = echo ? { ...plain, render: withEcho(plain.render, echo) } : plain
  const response = field.get('fill')?.boolean() ? { render: withFill(echoing.render, field, kind, context) } : echoing
  return delay
    ? { ...response, render: (hit) => delayed(response.render(hit), delay, hit.exchange.session.random) }
    : response
}

function delayed(
  reply: Reply | Promise<Reply>,
  delay: (random: Random) => number,
  random: Random,
): Reply | Promise<Reply> {
  if (reply instanceof Promise) return reply.then((settled) => delayed(settled, delay, random))
  return { ...reply, delay: Math.max(reply.delay ?? 0, delay(random)) }
}

function compileKind(
  field: Field,
  kind: (typeof BODY_KEYS)[number] | undefined,
  context: MappingContext,
): CompiledResponse {
  if (kind === 'passthrough') return { render: () => ({ kind }) }
  if (kind === 'fault') {
    const reply = compileFault(field.require(kind), context.problems)
    return { render: () => reply }
  }
  const isLiteral = field.get('template')?.boolean() === false
  const statusLine = context.problems.attempt(() => compileStatusLine(field, context, isLiteral)) ?? fixed(() => ({}))
  const headers = compileHeaders(field, context, isLiteral)
  if (kind === 'proxy') return compileProxy(field.require(kind), statusLine, headers, context)
  const content = kind === 'body' && codeContentOf(field.require(kind).raw)
  if (content) return withCodeContent(content, statusLine, headers)

  const given = kind ? compileBody(kind, field.child(kind)!, context, isLiteral) : undefined
  let response: { render(hit: Hit): HttpReply; fixed?(): HttpReply }
  if (statusLine.fixed && headers.fixed && (!given || ('fixed' in given && given.fixed)))
    response = fixed(once(() => assemble(statusLine.fixed!(), headers.fixed!(), given?.type, () => given?.fixed!())))
  else
    response = {
      render: (hit) => {
        const body = given && 'choose' in given ? given.choose(hit) : given
        if (given && !body) return { status: 404, headers: [] }
        const reply = assemble(statusLine.render(hit), headers.render(hit), body?.type, (type) =>
          body?.render(hit, type),
        )
        return body?.isTimed ? { ...reply, isTimed: true } : reply
      },
    }
  return kind === 'file'
    ? { ...response, render: (hit) => withRange(response.render(hit), hit.exchange.request) }
    : response
}

function withCodeContent(
  { type, isStream, read }: CodeContent,
  statusLine: Dynamic<StatusLine>,
  headers: Dynamic<HeaderList>,
): CompiledResponse {
  return {
    mayStream: isStream,
    render: (hit) =>
      andThen(read(), (body) => ({
        ...assemble(statusLine.render(hit), headers.render(hit), type, () => body),
        isTimed: isStream,
      })),
  }
}

function assemble(
  statusLine: StatusLine,
  headers: HeaderList,
  defaultType: string | undefined,
  render: (type: string | undefined) => HttpReply['body'],
): HttpReply {
  const all = withDefaultType(headers, defaultType)
  const type = headerOf(all, 'content-type')
  const content = render(type)
  const body = typeof content === 'string' ? encodeText(content, headerParameter(type, 'charset')) : content
  return { status: 200, ...statusLine, headers: all, body }
}

function compileHeaders(response: Field, context: MappingContext, isLiteral: boolean): Dynamic<HeaderList> {
  const { problems } = context
  const entries = problems.each(['headers', 'header'], (key) => response.get(key)?.entries()).flat()
  const headers = entries.flatMap((entry) =>
    problems.each(entry.oneOrMany(), (item) => {
      const value = compileText(item.text(), item, context, isLiteral)
      item.blame(() => safeHeader(entry.name, value.fixed?.() ?? ''))
      return { name: entry.name, value }
    }),
  )
  if (headers.every(({ value }) => value.fixed))
    return fixed(() => headers.map(({ name, value }) => safeHeader(name, value.fixed!())))
  return { render: (hit) => headers.map(({ name, value }) => safeHeader(name, value.render(hit))) }
}

function compileProxy(
  field: Field,
  statusLine: Dynamic<StatusLine>,
  headers: Dynamic<HeaderList>,
  { base }: MappingContext,
): CompiledResponse {
  const target = field.text()
  if (!/^https?:\/\//i.test(target) || !URL.canParse(target))
    field.fail(`"proxy" must be a URL such as http://localhost:8080, not "${target}"`)
  return {
    render: async (hit) => {
      const { exchange } = hit
      const reply = await forward(exchange, {
        target,
        path: base.pathOf(exchange.request),
        responseHeaders: headers.render(hit),
      })
      return { ...reply, ...statusLine.render(hit) }
    },
  }
}
