// MSW is inlined, so its own typings are not installed with mockweave. These describe the part that is exported.
import type { MswHandler } from '../../formats/msw/types'

export interface HandlerOptions {
  /** Answer only the first matching request. */
  once?: boolean
}

type Resolver<Info> = (
  info: { request: Request; requestId: string; cookies: Record<string, string> } & Info,
) => Response | undefined | void | Promise<Response | undefined | void>

type HttpMethod = <Params = Record<string, string>>(
  path: string | RegExp,
  resolver: Resolver<{ params: Params }>,
  options?: HandlerOptions,
) => MswHandler

export type Http = Record<'all' | 'get' | 'head' | 'post' | 'put' | 'patch' | 'delete' | 'options', HttpMethod>

type GraphqlResolver<Variables> = Resolver<{ query: string; operationName: string; variables: Variables }>
type GraphqlOperation = <Variables = Record<string, unknown>>(
  name: string | RegExp,
  resolver: GraphqlResolver<Variables>,
  options?: HandlerOptions,
) => MswHandler

export interface GraphqlLink {
  query: GraphqlOperation
  mutation: GraphqlOperation
  operation<Variables = Record<string, unknown>>(resolver: GraphqlResolver<Variables>): MswHandler
}

export interface Graphql extends GraphqlLink {
  link(url: string | RegExp): GraphqlLink
}

export interface HttpResponseClass {
  new (body?: ConstructorParameters<typeof Response>[0], init?: ResponseInit): Response
  json(body?: unknown, init?: ResponseInit): Response
  text(body?: string, init?: ResponseInit): Response
  xml(body?: string, init?: ResponseInit): Response
  html(body?: string, init?: ResponseInit): Response
  arrayBuffer(body?: ArrayBuffer, init?: ResponseInit): Response
  formData(body?: FormData, init?: ResponseInit): Response
  redirect(url: string | URL, status?: number): Response
  error(): Response
}
