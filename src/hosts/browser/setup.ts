import { clearCookies } from '../web/cookies'
import { keepReplies } from '../../features/inspector/replies'
import { IN_A_LIST, refuseExtra } from '../../instance/arguments'
import { MockInstance } from '../../instance/mock-instance'
import { ActiveInstances } from '../../runners/active-instances'
import type { Runner } from '../../runners/runner'
import { vitestRunner } from '../../runners/vitest'
import { registerMatcher } from '../../instance/to-have-received'
import type { MockOptions, Mocks, MockSource } from '../../instance/types'
import { browserPlatform } from './platform'
import type { WorkerOptions } from './types'
import { startWorker } from './worker'

// Once started, the worker stays for the life of the page, and lets all requests by while no instance is active.
let started: Promise<void> | undefined
const active = new ActiveInstances(() => () => {})

vitestRunner()

function activate(
  source: MockSource,
  { workerUrl, inspector, ...options }: WorkerOptions,
  runner: Runner | undefined,
): { instance: MockInstance; ready: Promise<unknown> } {
  const instance = new MockInstance(source, options, browserPlatform())
  instance.emitter.on('reset', clearCookies)
  if (!runner) instance.emitter.on('failure', (failure) => console.error(failure))
  const worker = (started ??= startWorker(active.current, workerUrl))
  active.add(instance, runner, () => worker)
  return { instance, ready: Promise.all([worker, inspector ? inspect(instance) : instance.ready()]) }
}

async function inspect(instance: MockInstance): Promise<void> {
  keepReplies(instance)
  const [{ showOverlay }] = await Promise.all([import('../../features/inspector/overlay'), instance.ready()])
  showOverlay(instance)
}

/** Answers the page's requests from `source`: an imported mock file, the URL of one, or an object. */
export async function setupMockWorker(
  source: MockSource = [],
  options: WorkerOptions = {},
  ...extra: never[]
): Promise<Mocks> {
  refuseExtra('setupMockWorker', extra, IN_A_LIST)
  return startInstance(source, options, vitestRunner())
}

/**
 * For hosts that end their own tests, and so attach to no runner.
 * @internal
 */
export async function startInstance(
  source: MockSource,
  options: WorkerOptions,
  runner?: Runner,
): Promise<MockInstance> {
  const { instance, ready } = activate(source, options, runner)
  try {
    await ready
    return instance
  } catch (error) {
    instance.close()
    throw error
  }
}

/** `setupMockServer` in Vitest's browser mode. The worker starts before the first test. */
export function setupMockServer(source: MockSource = [], options: MockOptions = {}, ...extra: never[]): Mocks {
  refuseExtra('setupMockServer', extra, IN_A_LIST)
  const runner = vitestRunner()
  if (!runner) throw new Error("In a page, use: await setupMockWorker(source) from 'mockweave/browser'")
  if (runner.isInTest() && !started)
    throw new Error(
      "The worker needs time to start: call setupMockServer() once at the top of the file too, or await setupMockWorker(source) from 'mockweave/browser'",
    )
  const { instance, ready } = activate(source, options, runner)
  // The runner's hook, or else the first request, reports a failure.
  ready.catch(() => {})
  return instance
}

export async function loadMocks(source: MockSource = [], options: MockOptions = {}, ...extra: never[]): Promise<Mocks> {
  refuseExtra('loadMocks', extra, IN_A_LIST)
  registerMatcher(vitestRunner()?.expect)
  return new MockInstance(source, options, browserPlatform()).ready()
}
