import { Layer } from '../../../engine/layer'
import type { Session } from '../../../engine/session'
import type { Runnable } from '../../../formats/msw/rules'
import { MockInstance } from '../../../instance/mock-instance'
import type { Platform } from '../../../instance/platform'
import { LifeCycle } from './life-cycle'
import { MESSAGES } from './messages'
import { hostSockets } from './socket-host'
import type { ServerSource, SetupServer } from './types'
import { strategyOf } from './unhandled'

/** How a server comes to answer the requests of its process. */
export interface Interception {
  /** The instance answers until it announces its close. */
  activate(instance: MockInstance): void
  current(): MockInstance[]
}

export function createServer(
  sources: readonly ServerSource[],
  platform: Platform,
  { activate, current }: Interception,
): SetupServer & { mocks: MockInstance } {
  const lifeCycle = new LifeCycle()
  const mocks = new MockInstance(
    checked(sources, MESSAGES.listAsSource),
    // MSW has no limit, and this server takes no option by which to raise ours.
    { limits: { bodyBytes: 2 ** 31 - 1 } },
    { ...platform, handlerRules: lifeCycle.rules, features: [() => lifeCycle, ...platform.features] },
  )
  const handlersIn = (session: Session): Runnable[] =>
    mocks.engine.routes(session).flatMap(({ meta }) => (meta?.handler as Runnable | undefined) ?? [])
  let stopSockets: (() => void) | undefined

  // A generator starts again.
  mocks.emitter.on('reset', (ended) => handlersIn(ended).forEach((handler) => handler.reset?.()))
  mocks.emitter.on('close', () => {
    stopSockets?.()
    stopSockets = undefined
  })

  return {
    mocks,
    events: lifeCycle.events as unknown as SetupServer['events'],
    listen: (options) => {
      lifeCycle.strategy = strategyOf(options)
      if (stopSockets) return
      activate(mocks)
      stopSockets = hostSockets(current)
    },
    // Unlike `mocks.close()`, this is not for good.
    close: () => {
      if (!stopSockets) return
      mocks.scope.session.interrupt()
      mocks.emitter.emit('close')
    },
    use: (...more) => mocks.use(...checked(more, MESSAGES.listInUse)),
    resetHandlers: (...next) => {
      const replacements = checked(next, MESSAGES.listAsSource)
      if (replacements.length === 0) mocks.reset()
      else mocks.restart([new Layer(mocks.loader.loadOverride(replacements, platform.caller()))])
    },
    restoreHandlers: () => {
      for (const handler of handlersIn(mocks.scope.session)) {
        if (handler.restore) handler.restore()
        else handler.isUsed = false
      }
    },
    listHandlers: () =>
      Object.freeze<object>(handlersIn(mocks.scope.session)) as ReturnType<SetupServer['listHandlers']>,
    boundary:
      (callback) =>
      (...args) =>
        mocks.branch(() => callback(...args)),
  }
}

function checked(sources: readonly ServerSource[], refusalOfList: string): ServerSource[] {
  if (sources.some(Array.isArray)) throw new TypeError(refusalOfList)
  return [...new Set(sources)]
}
