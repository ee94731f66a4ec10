import { callSites } from '../basics/call-sites'
import { getOrCreate, once } from '../basics/once'
import { nodeRealm } from '../hosts/node/realm'
import { avaRunner } from '../runners/ava'
import { bunRunner } from '../runners/bun'
import { cucumberRunner, type SupportCodeBuilder } from '../runners/cucumber'
import { globalHooksRunner, keepingOuterChanges, type HookFunctions } from '../runners/global-hooks'
import { isJest, jestRunner } from '../runners/jest'
import { hasMochaGlobals, mochaRunner } from '../runners/mocha'
import { isNodeTestLoaded, nodeTestRunner, nodeTestToCome } from '../runners/node-test'
import { warnOfNoHooks, type Runner } from '../runners/runner'
import { cachedModule, loadedModule } from '../runners/runner-module'
import { TAP_ROOT, tapRunner } from '../runners/tap'
import { vitestRunner } from '../runners/vitest'
import { vitestApi, workerState } from '../runners/vitest/api'

interface Row {
  /** Whether this process belongs to the runner. */
  detect(): unknown
  /** Gives nothing if the runner takes no hooks here. */
  adapter?(): Runner | undefined
  /** What the warning then tells the user to do. */
  remedy: string
}

const BY_HAND = 'After each test, call `await mocks.verify()` and then `mocks.reset()`.'

const script = (): string => process.argv[1]?.replaceAll('\\', '/') ?? ''
const globalOf = <T>(name: string | symbol): T | undefined => Reflect.get(globalThis, name)

/** One adapter for each object that stands for a run, since each adapter adds hooks. */
const adapters = new WeakMap<object, Runner | undefined>()
const adapterOf = <Key extends object>(
  key: Key | undefined,
  create: (key: Key) => Runner | undefined,
): Runner | undefined => key && getOrCreate(adapters, key, () => create(key))

const hooksIn = (owner: Partial<HookFunctions> | undefined): HookFunctions | undefined =>
  owner?.beforeAll && owner.beforeEach && owner.afterEach && owner.afterAll ? (owner as HookFunctions) : undefined
const denoHooks = (): HookFunctions | undefined => hooksIn(globalOf<{ test?: object }>('Deno')?.test)
const globalHooks = (): HookFunctions | undefined => hooksIn(globalThis as object)
const rstestHooks = (): HookFunctions | undefined => hooksIn(globalOf('RSTEST_API'))
const cucumberBuilder = (): SupportCodeBuilder | undefined =>
  loadedModule<{ default: SupportCodeBuilder }>(/cucumber[\\/]lib[\\/]support_code_library_builder[\\/]index\.js$/)
    ?.default

/** The first row that gives an adapter wins. If none does, the first that was detected gives the remedy. */
const RUNNERS: Record<string, Row> = {
  Jest: {
    detect: isJest,
    adapter: jestRunner,
    remedy: 'Jest takes no hooks once its tests run: import mockweave at the top of the file too.',
  },
  Vitest: {
    detect: () => vitestApi() ?? workerState(),
    adapter: vitestRunner,
    remedy: 'This version of Vitest does not give mockweave its hooks: set test.globals to true.',
  },
  Bun: { detect: () => process.versions.bun, adapter: () => bunRunner(isInImport), remedy: BY_HAND },
  Mocha: {
    detect: () => hasMochaGlobals() || /\/_?mocha(\.js)?$|\/mocha\/lib\/(cli|nodejs)\//.test(script()),
    adapter: mochaRunner,
    remedy:
      'In Mocha, load the module with --file or import it in each test file, not with --require. Use the interface bdd or tdd.',
  },
  Deno: {
    detect: () =>
      'Deno' in globalThis &&
      (denoHooks() ?? callSites(50).some((site) => /[._]test\.\w+$/.test(site.getFileName() ?? ''))),
    adapter: () => adapterOf(denoHooks(), globalHooksRunner),
    remedy: 'Use Deno 2.5 or later.',
  },
  'Jasmine, and others with global hooks': {
    // Under `isJest`, these are Jest's own, and it has refused them.
    detect: () => !isJest() && globalHooks(),
    adapter: () => adapterOf(globalHooks()!.afterEach, () => globalHooksRunner(globalHooks()!)),
    remedy: BY_HAND,
  },
  "Jest's setupFiles": {
    detect: () => nodeRealm !== globalThis && process.env.JEST_WORKER_ID,
    remedy: 'In Jest, move the call from setupFiles to setupFilesAfterEnv.',
  },
  Rstest: {
    detect: () => globalOf('RSTEST_API'),
    adapter: () => adapterOf(rstestHooks(), keepingOuterChanges),
    remedy: BY_HAND,
  },
  AVA: {
    detect: () => script().endsWith('/ava/lib/worker/base.js'),
    adapter: once(() => avaRunner(script())),
    remedy: `This version of AVA does not give mockweave its hooks. ${BY_HAND}`,
  },
  'tap before version 18': {
    detect: () => loadedModule(/[\\/]libtap[\\/]lib[\\/]tap\.js$/),
    remedy: `Use tap 18 or later. ${BY_HAND}`,
  },
  tap: {
    // A module that calls setupMockServer may be imported before tap is.
    detect: () => TAP_ROOT in globalThis || (process.env.TAP_CHILD_KEY !== undefined && process.send),
    adapter: once(tapRunner),
    remedy: BY_HAND,
  },
  Cucumber: {
    detect: () => /^(OPEN|FINALIZED)$/.test(cucumberBuilder()?.status ?? '') || /cucumber(-js|\.js)$/.test(script()),
    adapter: () => adapterOf(cucumberBuilder(), cucumberRunner),
    remedy: 'Use Cucumber 10 or later, and import mockweave at the top of a support file.',
  },
  Playwright: {
    detect: () => /\/playwright(-core|\/test)?\/lib\/(worker\/workerProcessEntry|common\/process)\.js$/.test(script()),
    remedy: `Under Playwright, use the fixture of 'mockweave/playwright': setupMockServer sees no request of a page. For the requests of the test's own process: ${BY_HAND}`,
  },
  'node:test': {
    detect: () => isNodeTestLoaded() ?? !('Deno' in globalThis),
    adapter: nodeTestRunner,
    remedy: `This version of Node has no process.moduleLoadList, so mockweave cannot tell whether node:test is running. ${BY_HAND}`,
  },
}

/** The runner of the tests in this process. Most need it called at import too, while they still take hooks. */
export function findRunner(): Runner | undefined {
  for (const { detect, adapter } of Object.values(RUNNERS)) {
    const runner = adapter && detect() ? adapter() : undefined
    if (runner) return runner
  }
  return undefined
}

/** Where there is no runner that takes hooks: a place that needs a warning, or a plain script. */
export function standInRunner(): Runner {
  const row = Object.values(RUNNERS).find(({ detect }) => detect())
  return row ? { isInTest: () => false, attach: () => warnOfNoHooks(row.remedy) } : nodeTestToCome
}

/** Whether the top level of a module other than the main one is running. Bun lists a module once it has run. */
function isInImport(): boolean {
  const file = callSites(50).at(-1)?.getFileName() ?? ''
  return file !== process.argv[1] && !cachedModule(file)?.loaded
}
