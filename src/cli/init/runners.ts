import { existsSync, readFileSync } from 'node:fs'
import { join } from 'pathe'
import type { Package } from './project'

export interface RunnerSetup {
  name: string
  /** The package that shows that a project uses it. */
  dependency?: string
  /** Matches a script that starts it. */
  script?: RegExp
  /** Files that show that a project uses it, where no package does. */
  files?: readonly string[]
  /** Runs one test file. */
  command(file: string): string
  /** Where it looks for tests by default, without the extension. */
  path: string
  /** How a test gets `test` and `expect`. A runner without an `expect` uses Node's `assert`. */
  imports?: string
  test?: string
  hasExpect?: boolean
  readsTypeScript?: boolean
}

const withFile =
  (start: string) =>
  (file: string): string =>
    `${start} ${file}`
const withExpect = (module: string): Partial<RunnerSetup> => ({
  imports: `import { expect, test } from '${module}'`,
  hasExpect: true,
  readsTypeScript: true,
})

export const NODE_TEST: RunnerSetup = {
  name: 'node:test',
  script: /\b(node|tsx)\b.* --test\b/,
  command: withFile('node --test'),
  path: 'mocks.test',
  imports: "import { test } from 'node:test'",
}

/** Its builder wraps Vitest, which cannot run the project's tests by itself. */
const ANGULAR: RunnerSetup = {
  name: 'Angular',
  command: withFile('npx ng test --watch=false --include'),
  path: 'src/mocks.spec',
  ...withExpect('vitest'),
}

const RUNNERS: RunnerSetup[] = [
  {
    name: 'Vitest',
    dependency: 'vitest',
    script: /\bvitest\b/,
    command: withFile('npx vitest run'),
    path: 'mocks.test',
    ...withExpect('vitest'),
  },
  {
    name: 'Jest',
    dependency: 'jest',
    script: /\bjest\b/,
    command: withFile('npx jest'),
    path: 'mocks.test',
    hasExpect: true,
  },
  {
    name: 'Mocha',
    dependency: 'mocha',
    script: /\bmocha\b/,
    command: withFile('npx mocha'),
    path: 'test/mocks.test',
    test: 'it',
  },
  {
    name: 'Rstest',
    dependency: '@rstest/core',
    script: /\brstest\b/,
    command: withFile('npx rstest run'),
    path: 'mocks.test',
    ...withExpect('@rstest/core'),
  },
  {
    name: 'AVA',
    dependency: 'ava',
    script: /\bava\b/,
    command: withFile('npx ava'),
    path: 'mocks.test',
    imports: "import test from 'ava'",
    test: 'test.serial',
  },
  {
    name: 'tap',
    dependency: 'tap',
    script: /^tap\b/,
    command: withFile('npx tap --disable-coverage --allow-empty-coverage'),
    path: 'mocks.test',
    imports: "import tap from 'tap'",
    test: 'tap.test',
  },
  {
    name: 'Cucumber',
    dependency: '@cucumber/cucumber',
    script: /\bcucumber-js\b/,
    command: () => 'npx cucumber-js features/mocks.feature',
    path: 'features/support/mocks',
  },
  {
    name: 'Bun',
    dependency: '@types/bun',
    script: /\bbun test\b/,
    files: ['bun.lock', 'bun.lockb', 'bunfig.toml'],
    command: (file) => `bun test ./${file}`,
    path: 'mocks.test',
    ...withExpect('bun:test'),
  },
  {
    name: 'Playwright',
    dependency: '@playwright/test',
    script: /\bplaywright test\b/,
    command: withFile('npx playwright test'),
    path: 'mocks.spec',
    readsTypeScript: true,
  },
  NODE_TEST,
]

/** The runner that the script `test` starts, or else the first that is installed. The nearest package is asked first. */
export function runnerOf(packages: readonly Package[]): RunnerSetup | undefined {
  if (existsSync('angular.json') && readFileSync('angular.json', 'utf8').includes(':unit-test')) return ANGULAR
  const named = packages.flatMap(({ manifest: { scripts, dependencies, devDependencies } }) => [
    RUNNERS.find(({ script }) => script?.test(scripts?.test ?? '')),
    RUNNERS.find(({ dependency = '' }) => dependency in { ...dependencies, ...devDependencies }),
  ])
  const hasFile = (name: string): boolean => packages.some(({ folder }) => existsSync(join(folder, name)))
  return named.find(Boolean) ?? RUNNERS.find(({ files }) => files?.some(hasFile))
}
