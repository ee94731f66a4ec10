// MSW is inlined, so its own typings are not installed with mockweave. These describe the part that is exported.
import type { MswHandler } from '../../formats/msw/types'

export interface HandlerOptions {
  /** Answer only the first matching request. */
  once?: boolean
}

type Resolver<Info, Sent = Request> = (
  info: { request: Sent; requestId: string; cookies: Record<string, string> } & Info,
) => Response | undefined | void | Promise<Response | undefined | void>

type WithBody<Body> = unknown extends Body ? Request : { json(): Promise<Body> } & Request

type HttpMethod = <
  Params = Record<string, string>,
  RequestBody = unknown,
  _ResponseBody = unknown,
  Path extends string | RegExp = string | RegExp,
>(
  path: Path,
  resolver: Resolver<{ params: Params }, WithBody<RequestBody>>,
  options?: HandlerOptions,
) => MswHandler

export type Http = Record<'all' | 'get' | 'head' | 'post' | 'put' | 'patch' | 'delete' | 'options', HttpMethod>

type GraphqlResolver<Variables> = Resolver<{ query: string; operationName: string; variables: Variables }>
/** A name, a pattern of names, or a parsed document. */
type OperationName = string | RegExp | { kind: string }

/** One type argument is that of the variables. Two are the result and the variables, as in MSW. */
interface GraphqlOperation {
  <Variables = Record<string, unknown>>(
    name: OperationName,
    resolver: GraphqlResolver<Variables>,
    options?: HandlerOptions,
  ): MswHandler
  <_Result, Variables>(name: OperationName, resolver: GraphqlResolver<Variables>, options?: HandlerOptions): MswHandler
}

export interface GraphqlLink {
  query: GraphqlOperation
  mutation: GraphqlOperation
  operation<Variables = Record<string, unknown>>(resolver: GraphqlResolver<Variables>): MswHandler
  operation<_Result, Variables>(resolver: GraphqlResolver<Variables>): MswHandler
}

export interface Graphql extends GraphqlLink {
  link(url: string | RegExp): GraphqlLink
}

export interface HttpResponseClass {
  new <_Body = unknown>(body?: ConstructorParameters<typeof Response>[0], init?: ResponseInit): Response
  json<Body = unknown>(body?: Body | null, init?: ResponseInit): Response
  text<Body extends string = string>(body?: Body | null, init?: ResponseInit): Response
  xml<Body extends string = string>(body?: Body | null, init?: ResponseInit): Response
  html<Body extends string = string>(body?: Body | null, init?: ResponseInit): Response
  arrayBuffer(body?: ArrayBuffer, init?: ResponseInit): Response
  formData(body?: FormData, init?: ResponseInit): Response
  redirect(url: string | URL, status?: number): Response
  error(): Response
}
