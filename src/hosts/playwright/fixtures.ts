import {
  expect as baseExpect,
  test as baseTest,
  type BrowserContext,
  type Expect,
  type ExpectMatcherState,
  type Fixtures,
  type Page,
  type PlaywrightTestArgs,
  type PlaywrightTestOptions,
  type PlaywrightWorkerArgs,
  type PlaywrightWorkerOptions,
  type TestInfo,
  type TestType,
} from '@playwright/test'
import { dirname, normalize } from 'pathe'
import { messageOf } from '../../basics/errors'
import { stringifyJson } from '../../basics/json'
import { wait } from '../../engine/real-time'
import type { RequestPattern } from '../../formats/mapping/types'
import type { ReceivedOptions } from '../../instance/matcher-types'
import { checkCounts, IN_A_LIST, refuseExtra } from '../../instance/arguments'
import { throwFailures } from '../../instance/failures'
import { toMaskedEntry } from '../../instance/masked-entry'
import { MockInstance } from '../../instance/mock-instance'
import { nodePlatform } from '../node/platform'
import { toHaveReceived } from '../../instance/to-have-received'
import type { TestPlace } from '../../instance/test-place'
import type { MockOptions, Mocks, MockSource } from '../../instance/types'
import { markApiRequests } from './api-requests'
import { routeTo } from './route'
import { ServerLink } from './server-link'
import { cookieSetter } from './sign-in-cookie'

export interface MockFixtures {
  /** Set it with `test.use`, or under `use` in the configuration. */
  mockSource: MockSource | undefined
  mockOptions: MockOptions
  /** Fresh for each test. It answers all pages of the test's context, whether or not the test names it. */
  mocks: Mocks
}

const POLL_INTERVAL = 25

/** A worker runs one test at a time. `request` cannot depend on `mocks`, since it is also there in `beforeAll`. */
let markOfTest: Parameters<typeof markApiRequests>[2] | undefined

/** For `base.extend`, where you have fixtures of your own. */
export const mockFixtures: Fixtures<MockFixtures, object, PlaywrightTestArgs & PlaywrightTestOptions> = {
  mockSource: [undefined, { option: true }],
  mockOptions: [{}, { option: true }],
  mocks: [
    async ({ context, baseURL, offline, mockSource, mockOptions }, use, testInfo) => {
      const file = normalize(testInfo.file)
      const instance = await new MockInstance(mockSource ?? [], mockOptions, nodePlatform, {
        file,
        folder: dirname(file),
        otherFolder: dirname(testInfo.config.configFile ?? file),
        position: () => undefined,
      }).ready()
      instance.currentTest = () => placeOf(testInfo)
      // A test that has no mocks at all keeps its real back end.
      const isIdle = (): boolean =>
        mockSource === undefined && !mockOptions.record && instance.scope.session.overrides.isEmpty
      instance.setCookie = cookieSetter(context, baseURL)
      const link = new ServerLink(instance, baseURL)
      await routeTo(context, instance, link, { isIdle, startsOffline: offline })
      markOfTest = (url) => (isIdle() ? undefined : link.markFor(url))
      markApiRequests(context.request, baseURL, markOfTest)
      await use(instance)
      markOfTest = undefined
      await instance.settle()
      const failures = instance.failuresOf(instance.scope, 'test')
      if (failures.length > 0 || testInfo.status !== testInfo.expectedStatus) await attachJournal(instance, testInfo)
      instance.close()
      throwFailures(failures)
    },
    { auto: true },
  ],
  request: ({ request, baseURL }, use) => {
    markApiRequests(request, baseURL, (url) => markOfTest?.(url))
    return use(request)
  },
}

function placeOf({ file, titlePath }: TestInfo): TestPlace {
  return { file, titles: titlePath.slice(1) }
}

function runningTest(): TestPlace | undefined {
  try {
    return placeOf(baseTest.info())
  } catch {
    // No test is running.
    return undefined
  }
}

function attachJournal(instance: MockInstance, testInfo: TestInfo): Promise<void> {
  const body = `[\n${instance.scope.session.journal.entries.map(toMaskedEntry).map(stringifyJson).join(',\n')}\n]`
  return testInfo.attach('mockweave journal', { body, contentType: 'application/json' })
}

export const test: TestType<
  PlaywrightTestArgs & PlaywrightTestOptions & MockFixtures,
  PlaywrightWorkerArgs & PlaywrightWorkerOptions
> = baseTest.extend<MockFixtures>(mockFixtures)

type Matchers = {
  /** Retries until the journal holds, or with `not` lacks, a request that matches `pattern`. */
  toHaveReceived(
    this: ExpectMatcherState,
    mocks: Mocks,
    pattern: RequestPattern,
    options?: ReceivedOptions & { timeout?: number },
  ): Promise<{ pass: boolean; message(): string }>
}

export const expect: Expect<Matchers> = baseExpect.extend<Matchers>({
  async toHaveReceived(mocks, pattern, options, ...extra: unknown[]) {
    checkCounts('toHaveReceived', options, ['times', 'timeout'], extra)
    for (let left = options?.timeout ?? this.timeout; ; left -= POLL_INTERVAL) {
      const verdict = toHaveReceived(mocks, pattern, { times: options?.times })
      if (verdict.pass !== this.isNot || left <= 0) return verdict
      await wait(POLL_INTERVAL)
    }
  },
})

/** Answers the requests of a page or a context from `source`. An unmatched API call fails the running test. */
export async function routeMocks(
  target: Page | BrowserContext,
  source: MockSource = [],
  options: MockOptions = {},
  ...extra: never[]
): Promise<Mocks> {
  refuseExtra('routeMocks', extra, IN_A_LIST)
  const instance = await new MockInstance(source, options, nodePlatform).ready()
  instance.emitter.on('failure', failRunningTest)
  instance.currentTest = runningTest
  instance.setCookie = cookieSetter('context' in target ? target.context() : target, undefined)
  ;(target as Page).once('close', instance.close)
  await routeTo(target, instance, new ServerLink(instance))
  return instance
}

function failRunningTest(failure: Error): void {
  try {
    // A soft assertion fails the test from outside its own flow.
    const soft = baseExpect.extend({ toBeMocked: () => ({ pass: false, message: () => messageOf(failure) }) }).soft
    soft(failure).toBeMocked()
  } catch {
    // No test is running.
    console.error(failure)
  }
}
