import { execFileSync } from 'node:child_process'
import path from 'node:path'
import { CONTENDERS } from './contenders.mjs'
import { NODE, WORK, write } from './workspace.mjs'

const FILES = 20

const TESTS = `test.each([5, 15, 25, 35, 45, 55, 65, 75, 85, 95])('thing %i', async (n) => {
  expect(await (await fetch(\`https://api.test/things\${n}/1\`)).json()).toMatchObject({ n })
})`

const RUNNERS = {
  Vitest: {
    command: ['vitest/vitest.mjs', 'run'],
    extension: 'js',
    config: ['vitest.config.js', "export default { test: { globals: true, setupFiles: ['setup.js'] } }"],
    load: (specifier, index) => `import * as module${index} from '${specifier}'`,
  },
  Jest: {
    command: ['jest/bin/jest.js', '--runInBand', '--silent'],
    extension: 'cjs',
    config: [
      'jest.config.cjs',
      "module.exports = { transform: {}, testRegex: 'test.cjs', setupFilesAfterEnv: ['./setup.cjs'] }",
    ],
    load: (specifier, index) => `const module${index} = require('${specifier}')`,
  },
}

/** Writes a suite for a contender, and returns the function that times one run of it. */
export function suite(runner, contender, task) {
  const {
    command: [program, ...args],
    extension,
    config,
    load,
  } = RUNNERS[runner]
  const { modules, start } = CONTENDERS[contender]
  const folder = `${runner}-${contender}-${path.basename(task.file, '.yml')}`
  const setup = [
    ...modules.map(load),
    `const { reset } = (${start})(${[JSON.stringify(task), ...modules.map((_, index) => `module${index}`)]}) ?? {}`,
    'if (reset) afterEach(() => void reset())',
  ]
  write(`${folder}/setup.${extension}`, setup.join('\n'))
  write(`${folder}/${config[0]}`, config[1])
  for (let n = 0; n < FILES; n++) write(`${folder}/file${n}.test.${extension}`, TESTS)
  return () => {
    const began = performance.now()
    execFileSync(NODE, [path.join(import.meta.dirname, 'node_modules', program), ...args], {
      cwd: path.join(WORK, folder),
      stdio: 'pipe',
    })
    return performance.now() - began
  }
}
