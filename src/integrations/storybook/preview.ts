import { keepReplies } from '../../features/inspector/replies'
import { startInstance } from '../../hosts/browser/setup'
import type { WorkerOptions } from '../../hosts/browser/types'
import { clearCookies } from '../../hosts/web/cookies'
import { throwFailures } from '../../instance/failures'
import { instanceOf } from '../../instance/instance-of'
import type { MockInstance } from '../../instance/mock-instance'
import type { Mocks, MockSource } from '../../instance/types'
import { PanelLink } from './panel-link'

interface StoryContext {
  id: string
  parameters: Record<string, unknown>
  mocks?: Mocks
}

// Storybook's own requests.
const OWN_FILES = /^(index|project|stories|(services|manifests)\/.*)\.json$/

/** One for each story on show. Loaders also run when only a control changes, and that is no reason to start afresh. */
const instances = new Map<string, Promise<MockInstance>>()

const panel = new PanelLink()

/** The Vite plugin gives each `mocks` parameter a key of its own, so that Storybook keeps all of them, outermost first. */
function layersOf(parameters: StoryContext['parameters']): MockSource[] {
  return Object.entries(parameters).flatMap(([key, source]) =>
    /^mocks($|:)/.test(key) && source ? [source as MockSource] : [],
  )
}

async function start(
  [first = [], ...overrides]: MockSource[],
  { scenario = [], ...options }: WorkerOptions,
): Promise<MockInstance> {
  const home = new URL('.', location.href).href
  const isOwnTraffic = ({ url }: Request): boolean => url.startsWith(home) && OWN_FILES.test(url.slice(home.length))
  const instance = await startInstance(first, {
    ...options,
    passthrough: [isOwnTraffic, ...[options.passthrough ?? []].flat()],
  })
  keepReplies(instance)
  // The scenario last, since any level may hold it.
  const applyOverrides = (): void => {
    for (const source of overrides) instance.use(source)
    instance.scenario(scenario)
  }
  instance.emitter.on('reset', applyOverrides)
  try {
    applyOverrides()
    return await instance.ready()
  } catch (error) {
    instance.close()
    throw error
  }
}

export const loaders: ((context: StoryContext) => Promise<object>)[] = [
  async ({ id, parameters }) => {
    const layers = layersOf(parameters)
    const options = (parameters.mockOptions ?? {}) as WorkerOptions
    const scenario = panel.choiceFor(id) ?? options.scenario
    if (layers.length > 0 && !instances.has(id)) instances.set(id, start(layers, { ...options, scenario }))
    try {
      const mocks = await instances.get(id)
      panel.show(id, mocks)
      return mocks ? { mocks } : {}
    } catch (error) {
      instances.delete(id)
      throw error
    }
  },
]

export async function beforeEach(context: StoryContext): Promise<() => void> {
  const starting = instances.get(context.id)
  const instance = (context.mocks = await starting)
  return () => {
    if (instances.get(context.id) === starting) instances.delete(context.id)
    instance?.close()
    clearCookies()
  }
}

export function afterEach({ mocks }: StoryContext): void {
  const instance = mocks && instanceOf(mocks, 'The addon')
  if (instance) throwFailures(instance.failuresOf(instance.scope, 'verify'))
}
