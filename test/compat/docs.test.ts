import fs from 'node:fs'
import path from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { createConsumer, type Consumer } from '../support/consumer'

// In the docs, a block marked `file=name` is written under that name, its tests are run, and then each line of a
// block marked `sh run`. A block marked `from=path` must be part of that file, which other tests run.
const pages = [
  'README.md',
  'CONTRIBUTING.md',
  ...fs
    .readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
]
const textOf = (page: string) => fs.readFileSync(page, 'utf8')
const blocksOf = (page: string) =>
  [...textOf(page).matchAll(/^```(\w+) *(\w*)=?(.*)\n([^]*?)^```$/gm)].map(([, language, mark, name, code]) => ({
    language,
    mark,
    name,
    code,
  }))

let project: Consumer
beforeAll(async () => {
  project = await createConsumer({
    packages: [
      'vitest@4',
      'msw@2',
      '@faker-js/faker@10',
      '@playwright/test@1.66',
      'typescript@5',
      '@types/node@24',
      'vite@8',
      'ws@8',
      '@types/ws@8',
      'eventsource@4',
      'graphql-ws@6',
      'graphql@16',
      'openai@6',
      'jose@6',
    ],
    from: ['fixtures/types'],
  })
  project.write(
    'playwright.config.js',
    "module.exports = { testMatch: '*.spec.ts', use: { launchOptions: { executablePath: process.env.CHROMIUM_PATH } } }",
  )
})

test.for(pages.filter((page) => blocksOf(page).some(({ mark }) => mark === 'file')))(
  'the examples of %s run',
  async (page) => {
    const blocks = blocksOf(page)
    const folder = `page-${path.basename(page, '.md')}`
    project.write(`${folder}/package.json`, '{}')
    for (const { name, code } of blocks.filter(({ mark }) => mark === 'file')) project.write(`${folder}/${name}`, code)

    const has = (ending: string) => blocks.some(({ name }) => name.endsWith(ending))
    const lines = [
      ...(has('.test.ts') ? ['vitest run .test.'] : []),
      ...(has('.spec.ts') ? [`playwright test --config ../playwright.config.js ${folder}/`] : []),
      ...blocks.filter(({ mark }) => mark === 'run').flatMap(({ code }) => code.trim().split('\n')),
    ]
    expect(lines).not.toEqual([])
    for (const line of lines)
      expect(await project.run(['sh', '-c', `cd ${folder} && ${line.replace(/^npx /, '')}`])).toMatchObject({ code: 0 })
  },
)

test.for(['node16', 'bundler'])('the examples compile under %s', async (moduleResolution) => {
  const files = pages.flatMap((page) =>
    blocksOf(page)
      .filter(({ mark, name }) => mark === 'file' && name.endsWith('.ts'))
      .map(({ name, code }) => [`typed/${path.basename(page, '.md')}/${name}`, code]),
  )
  for (const [name, code] of files) project.write(name, code)
  project.write('typed/package.json', '{ "type": "module" }')
  project.write('typed/more.ts', project.read('typed.ts'))
  const module = moduleResolution === 'node16' ? 'node16' : 'preserve'
  const compilerOptions = { strict: true, noEmit: true, target: 'es2022', types: ['node'], module, moduleResolution }
  // Outside that folder, the same file is CommonJS.
  project.write('tsconfig.json', JSON.stringify({ compilerOptions, include: ['typed', 'typed.ts'] }))
  const { output } = await project.run('tsc')
  expect(files.length).toBeGreaterThan(8)
  // The typings of other packages are theirs to answer for.
  expect(output.split('\n').filter((line) => /^(?!node_modules\/(?!mockweave))\S/.test(line))).toEqual([])
})

test.for(pages)('%s shows no code that is not run, and links to nothing missing', (page) => {
  const unindented = (text: string) => text.replace(/^ +/gm, '')
  const stale = blocksOf(page).filter(({ language, mark, name, code }) =>
    mark === 'from'
      ? !unindented(textOf(name)).includes(unindented(code))
      : mark === '' && !/^(sh|text)$/.test(language),
  )
  expect(stale).toEqual([])

  const targets = [
    ...textOf(page)
      .replace(/```[^]*?```|`.*?`/g, '')
      .matchAll(/\]\((?!https?:|#)([^)#]+)/g),
  ].map(([, target]) => target)
  expect(targets.filter((target) => !fs.existsSync(path.join(path.dirname(page), target)))).toEqual([])
})
