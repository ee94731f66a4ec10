import * as msw from 'msw'
import type { Graphql, Http, HttpResponseClass } from './types'

export const http = msw.http as unknown as Http
export const graphql = msw.graphql as unknown as Graphql
export const HttpResponse = msw.HttpResponse as unknown as HttpResponseClass
export const passthrough: () => Response = msw.passthrough
