import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import type { Command } from 'commander'
import { dirname, join } from 'pathe'
import { parseJson } from '../basics/json'
import { decodeText } from '../basics/text'
import { setUpReruns } from './rerun-setup'
import { STARTER_MOCKS, starterTest, type RunnerName } from './starter'
import { paint } from './terminal'

interface Manifest {
  type?: string
  dependencies?: Record<string, string>
  devDependencies?: Record<string, string>
}

const RUNNERS: [packageName: string, runner: RunnerName, command: string][] = [
  ['vitest', 'vitest', 'npx vitest run'],
  ['jest', 'jest', 'npx jest'],
  ['mocha', 'mocha', 'npx mocha'],
  ['@playwright/test', 'playwright', 'npx playwright test'],
]

export function addInit(program: Command): void {
  program
    .command('init')
    .description("write a starter mock file and a test for the project's runner; nothing is overwritten")
    .option('--worker <folder>', 'only copy the service worker script there, for a bundler other than Vite')
    .action(({ worker }: { worker?: string }) => (worker === undefined ? writeStarter() : copyWorker(worker)))
}

function writeStarter(): void {
  const manifest = (existsSync('package.json') ? parseJson(decodeText(readFileSync('package.json'))) : {}) as
    Manifest | undefined
  const packages = { ...manifest?.dependencies, ...manifest?.devDependencies }
  const [, runner = 'node', command = 'node --test'] = RUNNERS.find(([name]) => name in packages) ?? []
  const readsTypeScript = existsSync('tsconfig.json') && (runner === 'vitest' || runner === 'playwright')
  // Jest runs CommonJS with no configuration, whatever the package's type.
  const extension =
    runner === 'jest'
      ? manifest?.type === 'module'
        ? 'cjs'
        : 'js'
      : readsTypeScript
        ? 'ts'
        : manifest?.type === 'module'
          ? 'js'
          : 'mjs'
  const folder = runner === 'playwright' ? (['e2e', 'tests'].find((name) => existsSync(name)) ?? '.') : '.'
  const testFile = join(folder, `mocks.${runner === 'playwright' ? 'spec' : 'test'}.${extension}`)

  // The test is written for the starter, and would fail on another mock file.
  const isStarter = create('mocks.yml', STARTER_MOCKS) || readFileSync('mocks.yml', 'utf8') === STARTER_MOCKS
  if (isStarter) create(testFile, starterTest(runner))
  setUpReruns(runner, manifest ?? {}, create)
  if (!isStarter) return console.log("Use it in a test with setupMockServer('mocks.yml').")
  console.log(`\nRun it: ${command} ${testFile}`)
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
