import { own } from '../../basics/json'
import { getOrCreate } from '../../basics/once'
import type { Exchange } from '../../engine/exchange'
import type { Random } from '../../engine/random'
import type { HttpReply } from '../../engine/reply'
import type { MergePolicy, Message, ParameterType, ParameterValue } from './extensions'
import { fromJavaScript, type Parameter, type Types } from './parameter-types'
import { replyOf } from './response'

export type Context = Map<string, Parameter>

/** A map whose keys ignore case, as the names of headers do. */
export class CaselessMap<Value> extends Map<string, Value> {
  override get(key: string): Value | undefined {
    return super.get(key.toLowerCase())
  }
  override has(key: string): boolean {
    return super.has(key.toLowerCase())
  }
  override set(key: string, value: Value): this {
    return super.set(key.toLowerCase(), value)
  }
}

/** What all the messages of one request share. */
export interface Run {
  exchange: Exchange
  types: Types
  reply?: HttpReply
  /** The id of the HTTP session, if it was made up for this request. */
  newSessionId?: string
  /** The bytes behind payloads, so that one which is passed on unchanged survives not being text. */
  payloads?: Map<string, Uint8Array>
}

/** Fills contexts on their first use. Given `only`, a source may leave out all other names. */
export type ContextSources = Readonly<Record<string, (run: Run, only?: string) => Context>>

const SESSIONS = {}
export const HTTP_SESSION_ID = 'request-metadata:http-session-id'

export class PipelineMessage implements Message {
  readonly #contexts = new Map<string, Context>()

  constructor(
    readonly run: Run,
    private readonly sources: ContextSources = {},
  ) {}

  get random(): Random {
    return this.run.exchange.session.random
  }

  get types(): Types {
    return this.run.types
  }

  context(name: string): Context {
    return getOrCreate(this.#contexts, name, () => {
      if (name === 'session') throw new Error('There is no session yet: put an identify-session step before this one')
      return Object.hasOwn(this.sources, name)
        ? this.sources[name]!(this.run)
        : name.endsWith('-headers')
          ? new CaselessMap()
          : new Map()
    })
  }

  /** The text of each parameter in a context. */
  texts(name: string): [name: string, text: string][] {
    const texts: [string, string][] = []
    if (this.#contexts.has(name) || Object.hasOwn(this.sources, name))
      for (const [key, { value }] of this.context(name)) texts.push([key, this.types.text(value)])
    return texts
  }

  /** The contexts that hold anything. */
  contexts(): [string, Context][] {
    const names = new Set([...Object.keys(this.sources), ...this.#contexts.keys()])
    return [...names]
      .map((name): [string, Context] => [name, this.context(name)])
      .filter(([, context]) => context.size > 0)
  }

  parameter(address: string): Parameter | undefined {
    const [context, name] = splitAddress(address)
    const parameter = (this.#contexts.get(context) ?? own(this.sources, context)?.(this.run, name))?.get(name)
    // Made up only when it is read, since the response then sets a cookie.
    if (parameter || address !== HTTP_SESSION_ID || !this.sources[context]) return parameter
    this.store(address, (this.run.newSessionId ??= this.random.uuid().replaceAll('-', '')))
    return this.parameter(address)
  }

  get(address: string): ParameterValue | undefined {
    return this.parameter(address)?.value
  }

  set(address: string, value: unknown, { type, merge }: { type?: ParameterType; merge?: MergePolicy } = {}): void {
    this.store(address, fromJavaScript(value), type, merge)
  }

  store(address: string, value: unknown, type: ParameterType = 'STRING', merge: MergePolicy = 'REPLACE'): void {
    const [contextName, name] = splitAddress(address)
    const context = this.context(contextName)
    const existing = context.get(name)
    const converted = this.types.convert(value, type)
    context.set(name, existing ? this.types.merge(existing, converted, merge) : { type, value: converted })
  }

  respond(body: unknown): void {
    this.run.reply ??= replyOf(
      this,
      ArrayBuffer.isView(body) ? (body as Uint8Array) : this.types.text(fromJavaScript(body)),
    )
  }

  useSession(id: string): void {
    const sessions = this.run.exchange.session.slot(SESSIONS, () => new Map<string, Context>())
    this.#contexts.set(
      'session',
      getOrCreate(sessions, id, () => new Map()),
    )
  }

  /** A new message for the same request, which shares the named contexts and no others. */
  isolated(shared: readonly ('parameters' | 'session')[], sources?: ContextSources): PipelineMessage {
    const message = new PipelineMessage(this.run, sources)
    for (const name of shared)
      if (name !== 'session' || this.#contexts.has(name)) message.#contexts.set(name, this.context(name))
    return message
  }
}

// A pipeline has few addresses and reads them on every request, and a string that is used again hashes at no cost.
const addresses = new Map<string, [context: string, name: string]>()

function splitAddress(address: string): [context: string, name: string] {
  // An extension could build addresses from requests.
  if (addresses.size > 10_000) addresses.clear()
  return getOrCreate(addresses, address, () => {
    const colon = address.indexOf(':')
    return colon === -1 ? ['parameters', address] : [address.slice(0, colon), address.slice(colon + 1)]
  })
}

/** A context of text and NUMBER parameters, without the empty ones. */
export function contextOf(
  entries: Iterable<readonly [string, string | bigint | null | undefined]>,
  context: Context = new Map(),
): Context {
  for (const [name, value] of entries)
    if (value !== null && value !== undefined && value !== '')
      context.set(name, { type: typeof value === 'bigint' ? 'NUMBER' : 'STRING', value })
  return context
}
