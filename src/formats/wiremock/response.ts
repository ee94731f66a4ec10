import { resolve } from '../../basics/resolve-path'
import { formatProblem, MockFileError, type Problem } from '../../basics/errors'
import { getOrCreate } from '../../basics/once'
import { decodeText, fromBase64, toBytes } from '../../basics/text'
import type { Exchange } from '../../engine/exchange'
import { replaceHeaders, safeHeader, type HeaderList, type HttpReply, type Reply } from '../../engine/reply'
import type { RequestView } from '../../engine/request-view'
import { timedStream } from '../../engine/timed-stream'
import type { Field } from '../../load/field'
import { forward } from '../proxy'
import type { StubContext } from './context'
import { compileDelay } from './delay'

type Respond = (exchange: Exchange) => Reply | Promise<Reply>
type Render<T = string> = (exchange: Exchange) => T
/** Compiles text, as a template if the stub is one. */
type TextCompiler = (source: string, field: Field) => Render

const KEYS = [
  'status',
  'statusMessage',
  'headers',
  'body',
  'jsonBody',
  'base64Body',
  'bodyFileName',
  'fixedDelayMilliseconds',
  'delayDistribution',
  'chunkedDribbleDelay',
  'fault',
  'proxyBaseUrl',
  'proxyUrlPrefixToRemove',
  'additionalProxyRequestHeaders',
  'removeProxyRequestHeaders',
  'transformers',
  'transformerParameters',
  'fromConfiguredStub',
]
const FAULTS: Record<string, (exchange: Exchange) => Reply> = {
  CONNECTION_RESET_BY_PEER: () => ({ kind: 'network-error', fault: 'connection-reset' }),
  EMPTY_RESPONSE: () => ({ kind: 'network-error' }),
  RANDOM_DATA_THEN_CLOSE: () => ({ kind: 'network-error' }),
  MALFORMED_RESPONSE_CHUNK: (exchange) => ({
    status: 200,
    headers: [],
    body: timedStream(exchange, [], 'cut'),
    isTimed: true,
  }),
}

type Params = (request: RequestView) => Record<string, string>

export function compileResponse(response: Field, params: Params, context: StubContext): Respond {
  const [respond, warn] = [compileAnswer(response, params, context), warnerOfTransformers(response, context)]
  return (exchange) => (warn(), respond(exchange))
}

function compileAnswer(response: Field, params: Params, context: StubContext): Respond {
  context.problems.checkKeys(response, KEYS)
  const delay = compileDelay(response)
  const fault = response.get('fault')?.choice(Object.keys(FAULTS))
  if (fault) return (exchange) => ({ ...FAULTS[fault]!(exchange), delay: delay(exchange.session.random) })

  const isTemplate =
    context.wiremock?.globalTemplating ||
    response
      .get('transformers')
      ?.items()
      .some((item) => item.text() === 'response-template')
  const parameters = response.get('transformerParameters')?.json() ?? {}
  const text: TextCompiler = (source, field) => {
    if (!isTemplate || !source.includes('{{') || !source.includes('}}')) return () => source
    const { compile, renderingOf } = context.templating()
    return failingWhenHit(() => {
      const template = field.blame(() => compile(source))
      return (exchange) => template.text(renderingOf(exchange, context.base, params, parameters))
    }, context)
  }
  const headers = compileHeaders(response.get('headers'), text)
  const proxy = response.get('proxyBaseUrl')
  if (proxy) {
    const send = compileProxy(proxy, headers, text, context)
    return async (exchange) => ({ ...(await send(exchange)), delay: delay(exchange.session.random) })
  }

  const status = response.get('status')?.integer(200, 599) ?? 200
  const statusText = response.get('statusMessage')?.text()
  const body = compileBody(response, isTemplate ? text : undefined, context)
  const dribble = compileDribble(response.get('chunkedDribbleDelay'))
  return (exchange) => ({
    status,
    statusText,
    headers: headers(exchange),
    body: dribble(body(exchange), exchange),
    isTimed: isTimed(response),
    delay: delay(exchange.session.random),
  })
}

export function isTimed(response: Field | undefined): boolean {
  return Boolean(response?.get('chunkedDribbleDelay')) || response?.get('fault')?.raw === 'MALFORMED_RESPONSE_CHUNK'
}

/** WireMock passes over a transformer that it lacks. Spring's only adds helpers, and stands in every stub that it writes. */
function warnerOfTransformers(response: Field, { problems, warnedOf }: StubContext): () => void {
  const unknown = (response.get('transformers')?.items() ?? []).filter((item) => item.text() !== 'response-template')
  const problemOf = (item: Field): Problem =>
    item.problem(
      `The transformer "${item.text()}" is a Java extension, so the stub answers without it`,
      'If it matters, use "response-template" or an MSW handler.',
    )
  for (const item of unknown) problems.warn(() => problemOf(item))
  return () => {
    for (const item of unknown.filter(
      (each) => each.text() !== 'spring-cloud-contract' && !warnedOf.has(each.text()),
    )) {
      warnedOf.add(item.text())
      console.warn(`mockweave: ${formatProblem(problemOf(item))}`)
    }
  }
}

/** A fault that WireMock meets only when the stub is hit does not keep the other stubs from running. `check` finds it. */
function failingWhenHit<T>(compile: () => Render<T>, { lint }: StubContext): Render<T> {
  try {
    return compile()
  } catch (error) {
    if (lint || !(error instanceof MockFileError)) throw error
    return () => {
      throw error
    }
  }
}

function compileHeaders(field: Field | undefined, text: TextCompiler): Render<HeaderList> {
  const headers = (field?.entries() ?? [])
    // The body is sent whole, and may no longer have the length that was once recorded.
    .filter(({ name }) => !/^(content-length|transfer-encoding)$/i.test(name))
    .flatMap((entry) => {
      entry.blame(() => safeHeader(entry.name, ''))
      return entry.oneOrMany().map((item) => ({ name: entry.name, value: text(item.text(), item) }))
    })
  return (exchange) => headers.map(({ name, value }) => safeHeader(name, value(exchange)))
}

function compileBody(
  response: Field,
  text: TextCompiler | undefined,
  context: StubContext,
): Render<string | Uint8Array | undefined> {
  const [fileName, base64, json, body] = ['bodyFileName', 'base64Body', 'jsonBody', 'body'].map((key) =>
    response.get(key),
  )
  const field = body ?? json
  if (field) {
    const source = field === body ? body.text() : field.jsonText()
    return text?.(source, field) ?? (() => source)
  }
  if (base64) {
    const bytes = base64.blame(() => fromBase64(base64.text()))
    return () => bytes
  }
  return fileName ? compileFile(fileName, text, context) : () => undefined
}

function compileFile(field: Field, text: TextCompiler | undefined, context: StubContext): Render<string | Uint8Array> {
  const { files, bodies } = context
  const isRaw = field.parent!.get('transformerParameters')?.get('disableBodyFileTemplating')?.boolean()
  const contentOf = (bytes: Uint8Array): Render<string | Uint8Array> => {
    const source = text && !isRaw ? decodeText(bytes) : ''
    return source.includes('{{') && !source.includes('\0') ? text!(source, field) : () => bytes
  }
  const name = field.text().replace(/^[/\\]+/, '')
  if (!text || !name.includes('{{'))
    return failingWhenHit(() => contentOf(files.bytes(files.referencedBy(field, name, [bodies]))), context)

  // Which file it will be is not known yet, so all that a template could need is loaded now.
  context.templating().loadLanguages()
  const renderName = text(name, field)
  const read = files.serve(bodies)
  const compiled = new Map<string, Render<string | Uint8Array>>()
  return (exchange) => {
    const wanted = renderName(exchange)
    const file = read(wanted)
    if (!file) throw new Error(`There is no file ${JSON.stringify(wanted)} under ${files.nameOf(resolve(bodies))}`)
    return getOrCreate(compiled, file.path, () => contentOf(file.bytes))(exchange)
  }
}

function compileDribble(
  field: Field | undefined,
): (body: string | Uint8Array | undefined, exchange: Exchange) => HttpReply['body'] {
  if (!field) return (body) => body
  const [wanted, duration] = [field.require('numberOfChunks').integer(1), field.require('totalDuration').integer()]
  return (body, exchange) => {
    const bytes = toBytes(body ?? '')
    const count = Math.min(wanted, bytes.length)
    const size = Math.floor(bytes.length / count)
    const chunkAt = (index: number): Uint8Array =>
      bytes.subarray(index * size, index === count - 1 ? undefined : (index + 1) * size)
    return timedStream(
      exchange,
      Array.from({ length: count }, (_, index) => ({ delay: duration / count, content: chunkAt(index) })),
    )
  }
}

function compileProxy(
  field: Field,
  headers: Render<HeaderList>,
  text: TextCompiler,
  { base }: StubContext,
): Render<Promise<HttpReply>> {
  const response = field.parent!
  const target = text(field.text(), field)
  const prefix = response.get('proxyUrlPrefixToRemove')?.text() ?? ''
  const added = compileHeaders(response.get('additionalProxyRequestHeaders'), text)
  const removed =
    response
      .get('removeProxyRequestHeaders')
      ?.items()
      .map((item) => item.text().toLowerCase()) ?? []
  return (exchange) => {
    const path = base.pathOf(exchange.request)
    return forward(exchange, {
      target: target(exchange),
      path: path.startsWith(prefix) ? path.slice(prefix.length) : path,
      requestHeaders: (list) =>
        replaceHeaders(
          list.filter(([name]) => !removed.includes(name)),
          added(exchange),
        ),
      responseHeaders: headers(exchange),
    })
  }
}
