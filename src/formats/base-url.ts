import { remembering } from '../basics/once'
import { percentDecode } from '../basics/text'
import { DISTANCE, oneOf, valueCheck, type Check, type Matcher, type Subject } from '../engine/check'
import { splitPath, type RequestView } from '../engine/request-view'
import type { Route } from '../engine/route'
import { originFits } from '../engine/target'

/** Remembers a file's base URL. An override or a pattern can then leave out its prefix, as the file's mappings do. */
export function rememberBase(base: BaseUrl, { bases }: { bases: BaseUrl[] }): void {
  if (base.isSet && !bases.some(({ origin, prefix }) => origin === base.origin && prefix === base.prefix))
    bases.push(base)
}

/** A URL as a mapping is to name it, in files with these base URLs. */
export function targetAmong(bases: readonly BaseUrl[], url: URL, ignoresOrigins: boolean | undefined): string {
  const set = bases.filter(({ isSet }) => isSet)
  const base = set.find((each) => (ignoresOrigins ? BaseUrl.parse(each.prefix) : each).holds(url))
  if (base) return url.pathname.slice(base.prefix.length) || '/'
  return set.length > 0 ? url.origin + url.pathname : url.pathname
}

const ORIGIN: Subject = {
  name: 'origin',
  reads: 'origin',
  distance: DISTANCE.origin,
  read: ({ request }) => [request.origin],
}

/** Where a file's routes answer: an origin, a path prefix, both or neither. */
export class BaseUrl {
  static readonly NONE = new BaseUrl(undefined, '')

  readonly segments: readonly string[]
  /** The check of the origin, if there is one. The prefix is checked with each route's path. */
  readonly checks: readonly Check[]

  private constructor(
    readonly origin: string | undefined,
    readonly prefix: string,
  ) {
    this.segments = splitPath(prefix).map(percentDecode)
    this.checks = origin === undefined ? [] : [valueCheck(ORIGIN, originMatcher(origin))]
  }

  static readonly parse: (text: string) => BaseUrl = remembering((text) => BaseUrl.#read(text))

  static #read(text: string): BaseUrl {
    const [, origin, path] =
      /^(https?:\/\/[^/?#]+)?((?:\/[^?#]*)?)$/i.exec(text.replace(/^ws(?=s?:\/\/)/i, 'http')) ?? []
    const fixedPort = origin?.replace(/:\*$/, '')
    if (path === undefined || (fixedPort !== undefined && !URL.canParse(fixedPort)))
      throw new Error(`"${text}" is no base URL: it must look like https://api.example.test/v1 or /v1`)
    // Some browsers escape a star in a host.
    const host = fixedPort && new URL(fixedPort).origin.replaceAll('%2A', '*')
    return new BaseUrl(host && (fixedPort === origin ? host : `${host}:*`), path.replace(/\/+$/, ''))
  }

  get isSet(): boolean {
    return this.origin !== undefined || this.prefix !== ''
  }

  holds(url: URL): boolean {
    return (
      (this.origin === undefined || originFits(this.origin, url.origin)) &&
      `${url.pathname}/`.startsWith(`${this.prefix}/`)
    )
  }

  holdsPathOf({ segments }: RequestView): boolean {
    return this.segments.every((segment, index) => segment === segments[index])
  }

  /** The request's path as sent, without the prefix. */
  pathOf({ path }: RequestView): string {
    return this.prefix === ''
      ? path
      : `/${path
          .split('/')
          .slice(this.segments.length + 1)
          .join('/')}`
  }

  /** The part of a route that takes every path under this base. */
  everything(): Pick<Route, 'target' | 'checks' | 'claimsAssets'> {
    const prefixCheck: Check = {
      name: 'path',
      reads: 'path',
      subject: 'path',
      signature: `under ${this.prefix}`,
      accepts: (example) => `${example.split('?', 1)[0]}/`.startsWith(`${this.prefix}/`),
      test: ({ request }) => this.holdsPathOf(request),
      explain: ({ request }) => [
        { name: 'path', distance: 4, detail: `expected a path under ${this.prefix}, got ${request.path}` },
      ],
    }
    return {
      target: { origin: this.origin, path: { segments: this.segments, open: true } },
      checks: this.prefix === '' ? this.checks : [...this.checks, prefixCheck],
      claimsAssets: this.isSet,
    }
  }
}

function originMatcher(origin: string): Matcher {
  if (!origin.includes('*')) return oneOf([origin])
  return { expected: `"${origin}"`, test: (values) => values.some((value) => originFits(origin, value)) }
}
