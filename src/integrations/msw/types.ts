// MSW is inlined, so its own typings are not installed with mockweave. These describe the part that is exported.
import type { SocketClient, SocketConnection, SocketData } from '../../formats/msw/socket-types'
import type { MswHandler, MswSocketHandler } from '../../formats/msw/types'

export interface HandlerOptions {
  /** Answer only the first matching request. */
  once?: boolean
}

/** A response that knows the type of its body. Any other `Response` passes for one, and is not checked. */
export interface TypedResponse<Body> extends Response {
  /** For the compiler alone. */
  readonly '~body'?: Body
}

/** Keeps the compiler from inferring a type here. TypeScript has `NoInfer` only from version 5.4. */
type Given<Type> = [Type][Type extends unknown ? 0 : never]

type Result<Body> = TypedResponse<Body> | undefined | void

type Resolver<Info, Body, Sent = Request> = (
  info: { request: Sent; requestId: string; cookies: Record<string, string> } & Info,
) => Result<Body> | Promise<Result<Body>> | Iterable<Result<Body>> | AsyncIterable<Result<Body>>

type WithBody<Body> = unknown extends Body ? Request : { json(): Promise<Body> } & Request

type HttpMethod = <
  Params = Record<string, string>,
  RequestBody = unknown,
  ResponseBody = unknown,
  Path extends string | RegExp = string | RegExp,
>(
  path: Path,
  resolver: Resolver<{ params: Params }, Given<ResponseBody>, WithBody<RequestBody>>,
  options?: HandlerOptions,
) => MswHandler

export type Http = Record<'all' | 'get' | 'head' | 'post' | 'put' | 'patch' | 'delete' | 'options', HttpMethod>

interface GraphqlBody<Data> {
  data?: Data | null
  errors?: readonly object[] | null
  extensions?: Record<string, unknown>
}

type GraphqlResolver<Variables, Data = unknown> = Resolver<
  { query: string; operationName: string; variables: Variables },
  unknown extends Data ? unknown : GraphqlBody<Given<Data>>
>
/** A name, a pattern of names, or a parsed document. */
type OperationName = string | RegExp | { kind: string }

/** One type argument is that of the variables. Two are the result and the variables, as in MSW. */
interface GraphqlOperation {
  <Variables = Record<string, unknown>>(
    name: OperationName,
    resolver: GraphqlResolver<Variables>,
    options?: HandlerOptions,
  ): MswHandler
  <Data, Variables>(
    name: OperationName,
    resolver: GraphqlResolver<Variables, Data>,
    options?: HandlerOptions,
  ): MswHandler
}

export interface GraphqlLink {
  query: GraphqlOperation
  mutation: GraphqlOperation
  operation<Variables = Record<string, unknown>>(resolver: GraphqlResolver<Variables>): MswHandler
  operation<Data, Variables>(resolver: GraphqlResolver<Variables, Data>): MswHandler
}

export interface Graphql extends GraphqlLink {
  link(url: string | RegExp): GraphqlLink
}

/** The type of the body comes from the handler that returns the response. Elsewhere it is `never`, and any body will do. */
type BodyOf<Body, Otherwise> = [Body] extends [never] ? Otherwise : Given<Body>
type TextResponse = <Body extends string = never>(
  body?: BodyOf<Body, string> | null,
  init?: ResponseInit,
) => TypedResponse<Body>

export interface HttpResponseClass {
  new <_Body = unknown>(body?: ConstructorParameters<typeof Response>[0], init?: ResponseInit): Response
  json<Body = never>(body?: BodyOf<Body, unknown> | null, init?: ResponseInit): TypedResponse<Body>
  text: TextResponse
  xml: TextResponse
  html: TextResponse
  arrayBuffer(body?: ArrayBuffer, init?: ResponseInit): Response
  formData(body?: FormData, init?: ResponseInit): Response
  redirect(url: string | URL, status?: number): Response
  error(): Response
}

export type Bypass = (input: string | URL | Request, init?: RequestInit) => Request

export type Delay = (duration?: number | 'real' | 'infinite') => Promise<void>

export interface WebSocketLink {
  readonly clients: Set<SocketClient>
  addEventListener(
    name: 'connection',
    listener: (connection: SocketConnection & { params: Record<string, string> }) => void,
  ): MswSocketHandler
  broadcast(data: SocketData): void
  broadcastExcept(clients: SocketClient | SocketClient[], data: SocketData): void
}

export interface Ws {
  link(url: string | RegExp): WebSocketLink
}
