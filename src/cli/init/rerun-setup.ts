import { readdirSync, readFileSync } from 'node:fs'
import { join, relative } from 'pathe'
import { resolve } from '../../basics/resolve-path'
import { SOURCE_EXTENSIONS } from '../../formats/formats'
import type { Package } from './project'

const PLUGIN_IMPORT = "import { mockweave } from 'mockweave/vite'"
const OF_MODULES = ['js', 'mjs', 'cjs', 'jsx', 'ts', 'mts', 'cts', 'tsx', 'json', 'node']
const JEST_EXTENSIONS = [...new Set([...OF_MODULES, ...SOURCE_EXTENSIONS, 'hbs'])]
const JEST_SETTINGS = `  dependencyExtractor: 'mockweave/jest-dependencies',
  moduleFileExtensions: [${JEST_EXTENSIONS.map((name) => `'${name}'`).join(', ')}],`

const FOR_RUNNER: Partial<Record<string, { existing: RegExp; name: string; text: string; lines: string }>> = {
  Vitest: {
    existing: /^vite(st)?\.config\./,
    name: 'vitest.config.mjs',
    text: `${PLUGIN_IMPORT}\n\n// The plugin reruns a test when one of its mock files changes.\nexport default { plugins: [mockweave()] }\n`,
    lines: `  ${PLUGIN_IMPORT}\n  plugins: [mockweave()]`,
  },
  Jest: {
    existing: /^jest\.config\./,
    name: 'jest.config.cjs',
    text: `// These rerun a test when one of its mock files changes.\nmodule.exports = {\n${JEST_SETTINGS}\n}\n`,
    lines: JEST_SETTINGS,
  },
}

/** Makes an edit of a mock file rerun its tests: with a configuration where there is none, and else by saying how. */
export function setUpReruns(
  runner: string,
  packages: readonly Package[],
  create: (path: string, text: string) => void,
): void {
  const setup = FOR_RUNNER[runner]
  if (!setup) return
  const [existing] = packages.flatMap(({ folder, manifest }) => {
    const name =
      runner.toLowerCase() in manifest
        ? 'package.json'
        : readdirSync(folder).findLast((each) => setup.existing.test(each))
    return name ? relative(resolve('.'), join(folder, name)) : []
  })
  if (!existing) create(setup.name, setup.text)
  else if (!readFileSync(existing, 'utf8').includes('mockweave/'))
    console.log(`\nSo that an edit of a mock file reruns its tests, add to ${existing}:\n${setup.lines}`)
}
