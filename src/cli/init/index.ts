import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import type { Command } from 'commander'
import { dirname, join } from 'pathe'
import { paint } from '../terminal'
import { existingTest, packagesHere, type Manifest } from './project'
import { setUpReruns } from './rerun-setup'
import { NODE_TEST, runnerOf, type RunnerSetup } from './runners'
import { STARTER_FEATURE, STARTER_MOCKS, starterTest } from './starter'

export function addInit(program: Command): void {
  program
    .command('init')
    .description("write a starter mock file and a test for the project's runner; nothing is overwritten")
    .option('--worker <folder>', 'only copy the service worker script there, for a bundler other than Vite')
    .action(({ worker }: { worker?: string }) => (worker === undefined ? writeStarter() : copyWorker(worker)))
}

function writeStarter(): void {
  const packages = packagesHere()
  const found = runnerOf(packages)
  const runner = found ?? NODE_TEST
  if (!found)
    console.log(
      paint('yellow', 'No test runner that mockweave knows was found, so the test is written for node:test.') +
        '\nIn any other runner, call `await mocks.verify()` and then `mocks.reset()` after each test.\n',
    )
  const testFile = testFileOf(runner, packages[0].manifest)

  // The test is written for the starter, and would fail on another mock file.
  const isStarter = create('mocks.yml', STARTER_MOCKS) || readFileSync('mocks.yml', 'utf8') === STARTER_MOCKS
  if (isStarter) create(testFile, starterTest(runner, testFile))
  if (isStarter && runner.name === 'Cucumber') create('features/mocks.feature', STARTER_FEATURE)
  setUpReruns(runner.name, packages, create)
  if (!isStarter) return console.log("Use it in a test with setupMockServer('mocks.yml').")
  console.log(`\nRun it: ${runner.command(testFile)}`)
}

function testFileOf({ name, path, readsTypeScript }: RunnerSetup, { type }: Manifest): string {
  // Jest runs CommonJS with no configuration, whatever the package's type.
  const ofJavaScript = name === 'Jest' ? (type === 'module' ? 'cjs' : 'js') : type === 'module' ? 'js' : 'mjs'
  const extension = readsTypeScript && existsSync('tsconfig.json') ? 'ts' : ofJavaScript
  if (name === 'Playwright')
    return join(['e2e', 'tests'].find((folder) => existsSync(folder)) ?? '.', `${path}.${extension}`)
  const model = /^(Cucumber|Angular)$/.test(name) ? undefined : existingTest()
  if (!model) return `${path}.${extension}`
  const [, kind, own] = /\.(test|spec)\.(\w+)$/.exec(model)!
  // A plain `.js` file may be a module of either kind.
  const fits = own !== 'js' || name === 'Jest' || readsTypeScript || type === 'module'
  return join(dirname(model), `mocks.${kind}.${fits && own !== 'cjs' ? own : extension}`)
}

function copyWorker(folder: string): void {
  create(
    join(folder, 'mockServiceWorker.js'),
    readFileSync(fileURLToPath(new URL('../mockServiceWorker.js', import.meta.url)), 'utf8'),
  )
}

function create(path: string, text: string): boolean {
  const exists = existsSync(path)
  if (!exists) {
    mkdirSync(dirname(path), { recursive: true })
    writeFileSync(path, text, { flag: 'wx' })
  }
  console.log(exists ? paint('yellow', `Kept ${path}, which exists`) : paint('green', `Wrote ${path}`))
  return !exists
}
