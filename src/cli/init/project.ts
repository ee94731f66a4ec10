import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'pathe'
import { resolve } from '../../basics/resolve-path'
import { isRecord, parseJson } from '../../basics/json'
import { decodeText } from '../../basics/text'

export interface Manifest {
  type?: string
  scripts?: Record<string, string>
  dependencies?: Record<string, string>
  devDependencies?: Record<string, string>
  workspaces?: unknown
}

/** A folder with a `package.json`. */
export interface Package {
  folder: string
  manifest: Manifest
}

const TEST_FILE = /\.(test|spec)\.[cm]?[jt]sx?$/
const NOT_OF_UNIT_TESTS = /^(\.|node_modules$|dist$|build$|coverage$|e2e$|cypress$)/
const DEEPEST_SEARCH = 4

function packageIn(folder: string): Package {
  const path = join(folder, 'package.json')
  const manifest = existsSync(path) ? parseJson(decodeText(readFileSync(path))) : {}
  return { folder, manifest: isRecord(manifest) ? manifest : {} }
}

/** The package in the working folder, and then the root of its workspace if it has one. */
export function packagesHere(): [Package, ...Package[]] {
  const own = packageIn(resolve('.'))
  for (let { folder } = own; folder !== dirname(folder) && !existsSync(join(folder, '.git'));) {
    const outer = packageIn((folder = dirname(folder)))
    if (outer.manifest.workspaces || existsSync(join(folder, 'pnpm-workspace.yaml'))) return [own, outer]
  }
  return [own]
}

/** The test that lies nearest to the top. A new test beside it, and named like it, fits the runner's configuration. */
export function existingTest(): string | undefined {
  let folders = ['.']
  for (let depth = 0; depth < DEEPEST_SEARCH; depth++) {
    const entries = folders.flatMap((folder) =>
      readdirSync(folder, { withFileTypes: true }).map((entry) => ({ entry, path: join(folder, entry.name) })),
    )
    const isUnitTest = (path: string): boolean =>
      TEST_FILE.test(path) && !readFileSync(path, 'utf8').includes('playwright')
    const found = entries.find(({ entry, path }) => entry.isFile() && isUnitTest(path))
    if (found) return found.path
    folders = entries
      .filter(
        ({ entry, path }) =>
          entry.isDirectory() && !NOT_OF_UNIT_TESTS.test(entry.name) && !existsSync(join(path, 'package.json')),
      )
      .map(({ path }) => path)
  }
  return undefined
}
