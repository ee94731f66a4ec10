import type { APIRequestContext, APIResponse } from '@playwright/test'
import { once } from '../../basics/once'
import { warnOfMissingInternal } from '../../runners/runner'
import { MARK } from '../remote/addresses'
import { nextHop } from '../web/redirects'

type Options = NonNullable<Parameters<APIRequestContext['fetch']>[1]>

const MOST_REDIRECTS = 20

const warnOfOtherGet = once(() =>
  warnOfMissingInternal(
    'Playwright',
    'request.get by way of request.fetch',
    'What a server sends for the request fixture will not be answered by the test.',
  ),
)

/** Marks what the `request` fixture or `page.request` sends to the app. Its `get`, `post` and the rest all call `fetch`. */
export function markApiRequests(
  api: APIRequestContext,
  baseUrl: string | undefined,
  markFor: (url: string) => Promise<string | undefined> | undefined,
): void {
  if (!/this\.fetch\(/.test(String(api.get))) warnOfOtherGet()
  const send = api.fetch.bind(api)
  api.fetch = async (target, options = {}): Promise<APIResponse> => {
    const given = typeof target === 'string' ? target : target.url()
    const mark = URL.canParse(given, baseUrl) && (await markFor(new URL(given, baseUrl).href))
    if (!mark) return send(target, options)

    // Playwright would take the mark along to wherever a redirect leads.
    const { maxRedirects = MOST_REDIRECTS } = options
    const { method = 'GET', headers = {} } =
      typeof target === 'string' ? options : { method: target.method(), headers: target.headers(), ...options }
    const response = await send(target, { ...options, headers: { ...headers, [MARK]: mark }, maxRedirects: 0 })
    const hop = { method: method.toUpperCase(), url: response.url(), headers: new Headers(headers), count: 0 }
    const next = maxRedirects > 0 ? nextHop(hop, response.status(), response.headers().location) : undefined
    if (!next) return response
    if (next instanceof Error) throw next
    const body: Options = next.method === hop.method ? {} : { data: undefined, form: undefined, multipart: undefined }
    const rest = { method: next.method, headers: Object.fromEntries(next.headers), params: undefined }
    return api.fetch(next.url, { ...options, ...body, ...rest, maxRedirects: maxRedirects - 1 })
  }
}
