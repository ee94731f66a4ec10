import { resolve } from '../basics/resolve-path'
import { isRecord } from '../basics/json'
import { DEFAULT_LIMITS, type Limits } from '../basics/limits'
import type { MaybeAsync } from '../basics/maybe-async'
import { percentDecode } from '../basics/text'
import type { Channel } from '../engine/channel'
import type { Check } from '../engine/check'
import type { Route } from '../engine/route'
import {
  compileSources,
  type Compiled,
  type CompileOptions,
  type Load,
  type ResolvedSource,
} from '../formats/compile-sources'
import { compilePattern } from '../formats/mapping/pattern'
import type { PushedMessage, RequestPattern } from '../formats/mapping/types'
import type { Document } from '../load/document'
import { bundledFiles, type Bundle } from '../load/memory-files'
import { onDemand, whenLoaded } from '../load/on-demand'
import { handlerRoutes } from '../formats/msw'
import { isMswHandler } from '../formats/msw/recognition'
import type { Feature } from './feature'
import type { Caller, Platform } from './platform'
import type { MockOptions, MockSource } from './types'

const pushes = onDemand(() => import('../formats/mapping/realtime/push'))

const ROUTES = Symbol('routes')

/** For a host that makes routes of its own. */
export function routesAsSource(routes: readonly Route[]): MockSource {
  return { [ROUTES]: routes } as MockSource
}

function atAnyOrigin<Set extends { routes: readonly Route[] }>(set: Set): Set {
  const routes = set.routes.map((route) => ({
    ...route,
    target: { ...route.target, origin: undefined },
    checks: route.checks.filter(({ reads }) => reads !== 'origin'),
  }))
  return { ...set, routes }
}

/** Turns what the user passes into routes and checks. */
export class SourceLoader {
  readonly root: string
  readonly limits: Limits
  /** They are made here because a command that only loads, such as `check`, needs their hooks too. */
  readonly features: readonly Feature[]
  readonly #options: CompileOptions
  #inherited: Compiled['inherited'] = {}

  constructor(
    private readonly platform: Platform,
    readonly caller: Caller,
    private readonly options: MockOptions & { lint?: boolean },
  ) {
    const root = (this.root = options.root === undefined ? platform.findRoot(caller.folder) : resolve(options.root))
    const given = Object.entries(options.limits ?? {}).filter(([, value]) => value !== undefined)
    const limits = (this.limits = { ...DEFAULT_LIMITS, ...Object.fromEntries(given) })
    const cache = platform.createCache?.(root)
    const setup = { options, platform, caller, root, resolve: (source: MockSource) => this.#resolve(source, caller) }
    this.features = platform.features.flatMap((create) => create(setup) ?? [])
    this.#options = {
      ...options,
      hooks: this.features,
      root,
      limits,
      cache,
      system: platform.system,
      ignoresOrigins: platform.ignoresOrigins,
      sharedText: platform.sharedText,
      loadGraphql: () => platform.loadGraphql(root),
      decompressNow: platform.decompressNow,
      loadFaker: () => platform.loadFaker(root),
    }
  }

  loadFirst(source: MockSource): MaybeAsync<Compiled> {
    const afterCompile = (load: Load): void => this.features.forEach((feature) => feature.afterCompile?.(load))
    const compile = (sources: ResolvedSource[]): MaybeAsync<Compiled> =>
      whenLoaded(() => {
        const compiled = compileSources(sources, this.#options, afterCompile)
        this.#inherited = compiled.inherited
        if (!this.platform.ignoresOrigins) return compiled
        return { ...atAnyOrigin(compiled), scenarios: compiled.scenarios?.map(atAnyOrigin) }
      })
    const load = this.features.reduceRight(
      (next, feature) => (sources: ResolvedSource[]) => feature.aroundLoad?.(sources, next) ?? next(sources),
      compile,
    )
    return load(this.#resolve(source, this.caller))
  }

  loadOverride(source: MockSource, caller: Caller, behind?: CompileOptions['behind']): MaybeAsync<Compiled> {
    const sources = this.#resolve(source, caller)
    return whenLoaded(() => compileSources(sources, { ...this.#options, ...this.#inherited, isOverride: true, behind }))
  }

  /** The lists of checks of a pattern. A request matches if it passes any one list. */
  loadPattern(pattern: RequestPattern, caller: Caller): { label: string; alternatives: (readonly Check[])[] } {
    const hasLiteralValues = this.#inherited.hasLiteralValues || this.options.strict
    return compilePattern(this.#inlineDocument(pattern, caller), {
      ...this.#options,
      ...this.#inherited,
      hasLiteralValues,
    })
  }

  loadPush(message: PushedMessage, caller: Caller): (channel: Channel) => void {
    return pushes().compilePush(this.#inlineDocument(message, caller), this.#options)
  }

  #resolve(source: MockSource, caller: Caller): ResolvedSource[] {
    if (Array.isArray(source)) return source.flatMap((item: MockSource) => this.#resolve(item, caller))
    const folders = [caller.folder, this.caller.folder, this.caller.otherFolder ?? this.root, this.root]
    if (typeof source === 'string')
      return [/^(file|https?):/.test(source) ? this.#resolveUrl(new URL(source)) : { path: source, folders }]
    if (!isRecord(source)) throw new TypeError(`A source must be a path, an object or a list, not ${String(source)}`)
    if (ROUTES in source) return [{ routes: source[ROUTES] as Route[] }]
    if (typeof source.href === 'string') return [this.#resolveUrl(new URL(source.href))]
    if (isMswHandler(source))
      return [{ routes: handlerRoutes(source, () => this.#inlineDocument(source, caller), this.platform.handlerRules) }]
    if (!('mockweaveBundle' in source)) return [{ document: this.#inlineDocument(source, caller) }]
    const bundle = source.mockweaveBundle as Bundle
    return [
      {
        path: bundle.entry,
        folders: [bundle.root],
        root: bundle.root,
        system: bundledFiles(bundle),
        faker: bundle.faker,
      },
    ]
  }

  #resolveUrl({ protocol, origin, host, pathname, href }: URL): ResolvedSource {
    const system = protocol === 'file:' ? this.platform.system : this.platform.filesAt?.(origin)
    if (!system) throw new TypeError(`Outside a browser a source is never fetched: save ${href} as a file`)
    // On Windows, a `file:` URL may name a share on another machine, or a drive.
    const share = protocol === 'file:' && host ? `//${host}` : ''
    return { path: share + percentDecode(pathname).replace(/^\/(?=\w:)/, ''), folders: [this.root], system }
  }

  #inlineDocument(data: unknown, { folder, file, position }: Caller): Document {
    const name = file?.startsWith(`${this.root}/`) ? file.slice(this.root.length + 1) : (file ?? 'inline')
    return { name, folder, data, locate: position }
  }
}
