import { Emitter } from '../basics/emitter'
import { cloneJson } from '../basics/json'
import { Engine, type RouteFilter } from '../engine/engine'
import { Exchange, type Network } from '../engine/exchange'
import type { Layer } from '../engine/layer'
import type { Reply } from '../engine/reply'
import type { RequestView } from '../engine/request-view'
import type { Answer, Route } from '../engine/route'
import type { Router } from '../engine/router'
import { SecretRules } from '../engine/secrets/rules'
import type { Session } from '../engine/session'
import type { PushedMessage, RequestPattern } from '../formats/mapping/types'
import { whenLoaded } from '../load/on-demand'
import {
  checkCounts,
  IN_THE_PATTERN,
  plainData,
  refuseExtra,
  refuseSources,
  sourcesOf,
  withoutIteration,
} from './arguments'
import { addMigrationHints } from './migration-hints'
import { Uploads } from './uploads'
import { messagesOf, pushTo } from './channels'
import { collectionOf } from './collection'
import type { InstanceEvents } from './events'
import { throwFailures } from './failures'
import type { Feature, Occasion } from './feature'
import { handle } from './handle'
import { holdAnswers } from './hold'
import { toEntry } from './journal-entry'
import { JournalQuery, warnOfOverflow } from './journal-query'
import { checkOptions } from './options'
import type { Caller, Platform, Scope } from './platform'
import { signIn } from './sign-in'
import { SourceLoader } from './source-loader'
import { runningTestAt, type TestPlace } from './test-place'
import type { Hold, JournalEntry, MockCollection, MockOptions, Mocks, MockSource, ReceivedMessage } from './types'

/** The session of a test, and what must fail that test. Failures outlive a reset, so that none can hide them. */
export interface TestScope {
  session: Session
  failures: Error[]
  uploads: Uploads
}

const DEFAULT_SEED = 1

/** The object behind `Mocks`, the same in every host. What that interface lacks is for hosts alone. */
export class MockInstance implements Mocks {
  readonly loader: SourceLoader
  readonly engine: Engine
  readonly emitter = new Emitter<InstanceEvents>()
  /** The features that wrap the search for a reply. */
  readonly wrappers: readonly Feature[]
  /** Set by a host that knows of tests. */
  currentTest?: () => TestPlace | undefined
  /** A host with a cookie jar of its own replaces it. */
  setCookie: Platform['setCookie']
  /** No client gets an unmatched request through to loopback. */
  holdsLoopbackToo = false
  /** It is asked about all that MSW would be, such as a call of `fetch` that Node would refuse. */
  standsInForMsw = false
  #isClosed = false
  #shared: TestScope
  readonly #isolated: Scope<TestScope>

  constructor(
    source: MockSource,
    readonly options: MockOptions,
    readonly platform: Platform,
    caller: Caller = platform.caller(),
  ) {
    checkOptions(options)
    this.setCookie = platform.setCookie
    const { seed = DEFAULT_SEED } = options
    this.loader = new SourceLoader(platform, caller, options)
    const { features, limits, root } = this.loader
    this.engine = new Engine(this.loader.loadFirst(source), {
      seed: seed === 'random' ? Math.floor(Math.random() * 2 ** 53) : seed,
      limits,
      usesTestClock: options.timers === 'fake',
      network: platform.network,
      openSocket: platform.openSocket,
      scenario: [options.scenario ?? []].flat(),
      secrets: new SecretRules(options.redact),
      hooks: features,
      runningTest: () => runningTestAt(this.currentTest?.(), root, this.scope !== this.#shared),
      noteHit: (item) => this.emitter.emit('hit', item),
      onOverride: (set) => this.emitter.emit('override', set),
    })
    this.wrappers = features.filter(({ around }) => around)
    this.#isolated = platform.createScope()
    for (const feature of features) feature.attach?.(this)
    this.#shared = this.#newScope()
  }

  get scope(): TestScope {
    return this.#isolated.current() ?? this.#shared
  }

  get state(): Readonly<Record<string, unknown>> {
    return cloneJson(this.scope.session.state)
  }

  get isLoading(): boolean {
    return this.engine.pending(this.scope.session) !== undefined
  }

  get routers(): Router[] {
    return this.engine.routers(this.scope.session)
  }

  /** Whether any of its mocks has this transport. */
  has(transport: Route['transport']): boolean {
    return this.routers.some(({ transports }) => transports.has(transport))
  }

  isUnderBaseUrl(url: URL): boolean {
    return this.scope.session.layers.some(({ set }) => set.isUnderBaseUrl?.(url))
  }

  /** Settles when all sources have loaded. */
  async ready(): Promise<this> {
    for (const { pending } of this.scope.session.layers) await pending
    return this
  }

  newExchange(request: RequestView, session: Session, network?: Network): Exchange {
    const { services } = this.engine
    return new Exchange(request, session, network ? { ...services, network } : services)
  }

  /** Runs an exchange through the engine, and enters it in the journal. It is synchronous unless a route has to wait. */
  answer(exchange: Exchange, isEligible?: RouteFilter): Answer {
    if (!isEligible) exchange.session.journal.add(exchange)
    let reply: Answer
    try {
      return (reply = this.engine.answer(exchange, isEligible))
    } finally {
      if (reply instanceof Promise)
        reply.then(
          (settled) => this.#conclude(exchange, settled, !isEligible),
          () => this.#conclude(exchange, undefined, !isEligible),
        )
      else this.#conclude(exchange, reply, !isEligible)
    }
  }

  handle = (request: Request): Promise<Response | undefined> => handle(this, request)

  use = (...sources: MockSource[]): void => {
    if (this.#isClosed)
      throw new Error(
        'These mocks are closed, since the file, suite or test that set them up has ended: call setupMockServer again, or in a setup file',
      )
    const { session: present } = this.scope
    const loaded = this.loader.loadOverride(sourcesOf(sources), this.platform.caller(), () => present.layers)
    this.change((session) => this.engine.override(session, loaded))
  }

  scenario = (...given: (string | readonly string[])[]): void => {
    const names = [...given.slice(0, 1), ...withoutIteration(given.slice(1))].flat()
    if (!names.every((name) => typeof name === 'string'))
      throw new TypeError("scenario takes names. Write scenario('empty', 'slow').")
    this.change((session) => this.engine.choose(session, names))
  }

  setState = (values: object, ...extra: unknown[]): void => {
    const remedy = 'Write setState({ name: value }).'
    const copy = plainData(values, 'setState', 'State', remedy)
    refuseExtra('setState', extra, remedy)
    this.change((session) => session.setState(copy))
  }

  collection = <Item extends object>(name: string, ...extra: unknown[]): MockCollection<Item> => {
    refuseExtra('collection', extra, 'To give it items, write use({ collections: { name: [...] } }), or call add.')
    return collectionOf(this, name) as unknown as MockCollection<Item>
  }

  signIn = async (user: object, ...extra: unknown[]): Promise<string> => {
    refuseExtra('signIn', extra, 'Put all values in one object.')
    return signIn(this, user)
  }

  query(pattern: RequestPattern): JournalQuery {
    if (pattern === undefined || pattern === null)
      throw new TypeError("A pattern is missing. For any request, write 'ANY *'.")
    return new JournalQuery(this.loader.loadPattern(pattern, this.platform.caller()), this.scope.session.journal)
  }

  requests = (pattern?: RequestPattern, ...extra: unknown[]): JournalEntry[] => {
    refuseExtra('requests', extra, IN_THE_PATTERN)
    const { journal } = this.scope.session
    warnOfOverflow(journal, 'mocks.requests() is not the whole list.')
    return (pattern === undefined ? journal.entries : this.query(pattern).matches()).map(toEntry)
  }

  waitForRequest = async (pattern: RequestPattern, ...rest: [{ timeout?: number }?]): Promise<JournalEntry> => {
    const [options, ...extra] = withoutIteration(rest) as typeof rest
    checkCounts('waitForRequest', options, ['timeout'], extra)
    const query = await whenLoaded(() => this.query(pattern))
    return toEntry(await query.next(options?.timeout))
  }

  hold = (pattern: RequestPattern, ...extra: unknown[]): Hold => {
    refuseExtra('hold', extra, IN_THE_PATTERN)
    return holdAnswers(
      this.scope.session,
      whenLoaded(() => this.query(pattern)),
    )
  }

  send = async (pattern: RequestPattern, message: PushedMessage, ...extra: unknown[]): Promise<void> => {
    refuseExtra('send', extra, 'Call it once for each message.')
    await pushTo(this, pattern, message)
  }

  messages = (pattern?: RequestPattern, ...extra: unknown[]): ReceivedMessage[] => {
    refuseExtra('messages', extra, IN_THE_PATTERN)
    return messagesOf(this, pattern)
  }

  reset = (...given: unknown[]): void => {
    refuseSources(given)
    this.restart(this.scope.session.base)
  }

  /** A reset, after which these layers stand in place of the first sources. */
  restart(base: readonly Layer[]): void {
    const { scope } = this
    const ended = scope.session
    ended.end()
    scope.session = this.engine.newSession(base)
    this.emitter.emit('reset', ended)
  }

  /** Runs `run`, and all that it starts, with a session of its own that begins with the present overrides. */
  branch<T>(run: () => T): T {
    return this.#isolated.run({ ...this.scope, session: this.engine.newSession(this.scope.session.layers) }, run)
  }

  verify = async (): Promise<void> => {
    const { scope } = this
    await this.settle()
    throwFailures(this.failuresOf(scope, 'verify'))
  }

  /** All that must fail the test so far. It is the scope's own list. */
  failuresOf({ session, failures }: TestScope, occasion: Occasion): Error[] {
    for (const feature of this.loader.features) failures.push(...(feature.findFailures?.(session, occasion) ?? []))
    return failures
  }

  isolate = async <T>(run: () => T | Promise<T>, ...extra: unknown[]): Promise<T> => {
    refuseExtra('isolate', extra, 'Write isolate(() => ...), and call use or setState inside it.')
    if (typeof run !== 'function') throw new TypeError('isolate takes a function: write isolate(() => ...).')
    const scope = this.#newScope(this.scope.session.base)
    try {
      const result = await this.#isolated.run(scope, async () => {
        const value = await run()
        await this.settle()
        return value
      })
      throwFailures(this.failuresOf(scope, 'isolate'))
      return result
    } catch (error) {
      // An unmatched request is most often the cause of whatever else went wrong.
      if (scope.failures.length > 0) throwFailures([...scope.failures, error as Error])
      throw error
    } finally {
      scope.session.end()
    }
  }

  /** Lets the requests that a test has not waited for be answered, or found unmatched. */
  async settle(): Promise<void> {
    const { uploads } = this.scope
    await this.platform.settle()
    if (uploads.isEmpty) return
    await uploads.finished()
    await this.platform.settle()
  }

  /** Ends a test: starts afresh, and returns what must fail it. A request still in flight keeps the old scope. */
  endTest(occasion: 'test' | 'close' = 'test'): Error[] {
    const failures = this.failuresOf(this.#shared, occasion)
    this.#shared = { session: this.#shared.session, failures: [], uploads: new Uploads() }
    this.reset()
    return failures
  }

  close = (): void => {
    const wasClosed = this.#isClosed
    this.#isClosed = true
    this.#shared.session.end()
    this.#isolated.close?.()
    if (!wasClosed) this.emitter.emit('close')
  };

  [Symbol.dispose](): void {
    this.close()
  }

  /** Applies what a test has asked for, and announces that. */
  change(apply: (session: Session) => void): void {
    apply(this.scope.session)
    this.emitter.emit('change', this.scope === this.#shared ? () => apply(this.#shared.session) : undefined)
  }

  #newScope(base?: readonly Layer[]): TestScope {
    return { session: this.engine.newSession(base), failures: [], uploads: new Uploads() }
  }

  #conclude(exchange: Exchange, reply: Reply | undefined, isInJournal: boolean): void {
    if (!isInJournal) {
      // Such as a browser's pages and assets, which are of no interest unless a mock claims them.
      if (!exchange.route) return
      exchange.session.journal.add(exchange)
    }
    if (exchange.route) this.emitter.emit('request:match', exchange, reply)
    else this.emitter.emit('request:unmatched', exchange)
    exchange.session.journal.announce(exchange)
    exchange.request.release()
  }
}

addMigrationHints(MockInstance.prototype)
