import type { BrowserContext, Page, Request, Route } from '@playwright/test'
import { own } from '../../basics/json'
import { escapeXml } from '../../basics/text'
import { withChanges, type HeaderChanges } from '../../engine/header-changes'
import { bodyBytes, headerOf, isSetCookie, replaceHeaders, type HeaderList, type HttpReply } from '../../engine/reply'
import { isDevServerTraffic, isFrameworkRequest, isLinkedTo, mayBeForPage } from '../web/browser-traffic'
import { dispatch, type Outcome } from '../../instance/dispatch'
import type { MockInstance } from '../../instance/mock-instance'
import { withBodyDecoded } from '../node/content-encoding'
import { nextHop, type Hop } from '../web/redirects'
import { MARK } from '../remote/addresses'
import { installPageScripts, streams } from './page-scripts'
import { watchOffline } from './offline'
import type { ServerLink } from './server-link'

/** Playwright's names for faults, and for the error codes of Node that a browser has too. */
const ERROR_CODES: Record<string, string> = {
  'connection-refused': 'connectionrefused',
  'connection-reset': 'connectionreset',
  timeout: 'timedout',
  dns: 'namenotresolved',
  ECONNREFUSED: 'connectionrefused',
  ECONNRESET: 'connectionreset',
  ECONNABORTED: 'connectionaborted',
  ETIMEDOUT: 'timedout',
  ENOTFOUND: 'namenotresolved',
  ENETUNREACH: 'addressunreachable',
  EHOSTUNREACH: 'addressunreachable',
}
const API_CALLS = new Set(['fetch', 'xhr', 'eventsource'])

/** Answers the requests of a page or a context from `instance`, until it closes. */
export async function routeTo(
  target: Page | BrowserContext,
  instance: MockInstance,
  link: ServerLink,
  { isIdle = (): boolean => false, startsOffline }: { isIdle?(): boolean; startsOffline?: boolean } = {},
): Promise<void> {
  const network = await watchOffline('context' in target ? target.context() : target, startsOffline)
  let isClosed = false
  instance.emitter.on('close', () => (isClosed = true))
  const whenPrepared = installPageScripts(target, instance, () => isClosed)
  await whenPrepared()
  await target.route(/^https?:/, async (route) => {
    try {
      if (!route.request().isNavigationRequest()) await whenPrepared()
      await (isClosed || isIdle() || isDevServerTraffic(route.request().url())
        ? route.fallback()
        : network.isOffline
          ? route.abort('internetdisconnected')
          : answer(route, instance, link))
    } catch (error) {
      // The page may be gone by the end of a delay.
      if (!/closed|disposed|already handled|test ended/i.test(String(error))) throw error
    }
  })
}

async function answer(route: Route, instance: MockInstance, link: ServerLink): Promise<void> {
  const request = route.request()
  const mark = await link.markFor(request.url())
  const headers = new Headers(Object.entries(await request.allHeaders()).filter(([name]) => !name.startsWith(':')))
  headers.delete(MARK)
  // The routes of an app under `mockweave run` are there to be called.
  const isAsset =
    mark !== undefined || !isApiCall(request, headers, instance) || (await isForPage(request, headers, instance))
  let hop: Hop = { method: request.method(), url: request.url(), headers, body: request.postDataBuffer(), count: 0 }
  let outcome: Outcome = await dispatch([instance], hop, { isAsset })
  if (outcome.kind === 'passthrough') {
    const changes: HeaderChanges = [
      ...(outcome.headerChanges ?? []),
      ...(mark ? [[MARK, request.headers()[MARK] ?? mark] as const] : []),
    ]
    if (changes.length === 0) return route.fallback()
    return route.fallback({ headers: Object.fromEntries(withChanges(Object.entries(request.headers()), changes)) })
  }

  // The browser sends the second hop of a redirect past all routes, so a chain of mocks is followed here.
  const cookies: HeaderList = []
  while (!outcome.kind) {
    const next = nextHop(hop, outcome.status, headerOf(outcome.headers, 'location'))
    if (next instanceof Error) break
    const isPage = next?.method === 'GET' && request.isNavigationRequest()
    const following: Outcome | undefined =
      next && !isPage ? await dispatch([instance], withCookies(next, hop, outcome), { isAsset }) : undefined
    if (!next || !following || following.kind === 'passthrough') {
      const reply = isPage
        ? pageLeadingTo(next.url, outcome)
        : next
          ? { ...outcome, headers: replaceHeaders(outcome.headers, [['location', next.url]]) }
          : outcome
      return fulfill(route, { ...reply, headers: [...cookies, ...reply.headers] }, instance)
    }
    if (new URL(hop.url).origin === new URL(request.url()).origin) cookies.push(...outcome.headers.filter(isSetCookie))
    hop = next
    outcome = following
  }
  const fault = (outcome.kind === 'network-error' && outcome.fault) || ''
  return route.abort(own(ERROR_CODES, typeof fault === 'object' ? fault.code : fault) ?? 'failed')
}

function isApiCall(request: Request, headers: Headers, instance: MockInstance): boolean {
  const url = new URL(request.url())
  if (
    API_CALLS.has(request.resourceType()) &&
    isFrameworkRequest(url, headers, [instance]) &&
    originOfPage(request) === url.origin
  )
    return false
  // A beacon or a form that posts to the API is a call like any other.
  return (
    API_CALLS.has(request.resourceType()) || (!/^(GET|HEAD)$/.test(request.method()) && instance.isUnderBaseUrl(url))
  )
}

/** Only a `fetch`, since a page that waits for a synchronous XHR could not be asked. */
async function isForPage(request: Request, headers: Headers, instance: MockInstance): Promise<boolean> {
  const url = request.url()
  if (request.resourceType() !== 'fetch' || request.serviceWorker() || originOfPage(request) !== new URL(url).origin)
    return false
  return (
    mayBeForPage(request.method(), url, headers, [instance]) &&
    request
      .frame()
      .evaluate(isLinkedTo, url)
      .catch(() => false)
  )
}

function originOfPage(request: Request): string {
  return new URL(request.serviceWorker()?.url() ?? request.frame().url()).origin
}

/** Adds the cookies that a redirect has just set to the request that follows it. */
function withCookies(next: Hop, from: Hop, { headers }: HttpReply): Hop {
  if (new URL(next.url).origin !== new URL(from.url).origin) return next
  const pairs = [
    ...(next.headers.get('cookie')?.split('; ') ?? []),
    ...headers.filter(isSetCookie).map(([, value]) => value.split(';', 1)[0]!),
  ]
  if (pairs.length > 0)
    next.headers.set('cookie', [...new Map(pairs.map((pair) => [pair.split('=', 1)[0], pair])).values()].join('; '))
  return next
}

/** For a navigation the address must change too, which only a navigation of its own can do. */
function pageLeadingTo(url: string, { headers }: HttpReply): HttpReply {
  const body = `<!doctype html><meta http-equiv="refresh" content="0;url=${escapeXml(url)}">`
  return { status: 200, headers: [['content-type', 'text/html'], ...headers.filter(isSetCookie)], body }
}

async function fulfill(route: Route, given: HttpReply, { loader }: MockInstance): Promise<void> {
  const decoded = withBodyDecoded(given)
  const { reply, start } = given.isTimed
    ? await streams().handOver(route.request(), decoded)
    : { reply: decoded, start: undefined }
  const bytes = await bodyBytes(reply, loader.limits).catch((error: unknown) =>
    given.isTimed ? undefined : Promise.reject(error),
  )
  if (!bytes) return route.abort('connectionclosed')
  const body = Buffer.from(bytes)
  const headers = new Map<string, string>()
  for (const [given, value] of reply.headers) {
    const name = given.toLowerCase()
    // Playwright splits Set-Cookie at line breaks into several headers.
    headers.set(name, headers.has(name) ? [headers.get(name), value].join(name === 'set-cookie' ? '\n' : ', ') : value)
  }
  // Playwright allows another origin to call, but not to read the headers, as it could in every other host.
  const origin = route.request().headers().origin
  if (origin && origin !== new URL(route.request().url()).origin && !headers.has('access-control-expose-headers'))
    headers.set('access-control-expose-headers', [...headers.keys()].join(', '))
  await route.fulfill({ status: reply.status, headers: Object.fromEntries(headers), body }).finally(start)
}
