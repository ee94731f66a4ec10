import * as msw from 'msw'
import type { Bypass, Delay, Graphql, Http, HttpResponseClass } from './types'

export const http = msw.http as unknown as Http
export const graphql = msw.graphql as unknown as Graphql
export const HttpResponse = msw.HttpResponse as unknown as HttpResponseClass
export const passthrough: () => Response = msw.passthrough
export const bypass: Bypass = msw.bypass
export const delay: Delay = msw.delay
