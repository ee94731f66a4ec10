// Builds dist/: CommonJS for Node with thin ES module entries over it, ES modules for browsers, typings and the schema.
import fs from 'node:fs'
import { createRequire } from 'node:module'
import path from 'node:path'
import { build } from 'rolldown'
import {
  libxml2ForJest,
  libxml2ForPages,
  plainExports,
  requireOnDemand,
  withoutMswCookieJar,
} from './build-plugins.mjs'
import { writeNotices } from './notices.mjs'

const require = createRequire(import.meta.url)
const { dependencies, peerDependencies } = require('../package.json')

const entries = (...names) => Object.fromEntries(names.map((name) => [name, `src/entries/${name}.ts`]))
const NODE_ENTRIES = entries('index', 'msw', 'msw-node', 'playwright', 'vite', 'storybook-preset', 'jest-dependencies')
const BROWSER_ENTRIES = {
  ...entries('msw', 'browser', 'storybook', 'storybook-preview'),
  index: 'src/entries/index.browser.ts',
}

const BUILT_INS =
  'Array, ArrayBuffer, Boolean, Map, Number, Object, Reflect, RegExp, Set, String, Symbol, WeakMap, JSON, Math'

const isIn = (packages, id) => Object.keys(packages).some((name) => id === name || id.startsWith(`${name}/`))
// ws can do without these two native helpers.
const isOptional = (id) => id === 'bufferutil' || id === 'utf-8-validate'
// MSW is inlined, except that the handlers of mockweave/msw must be made by the user's own. So is graphql, for MSW
// and for pages. A schema in Node loads the project's own at run time.
const isPeer = (id, importer) =>
  isIn({ msw: true, graphql: true }, id) ? importer.endsWith('to-handlers.ts') : isIn(peerDependencies, id)

fs.rmSync('dist', { recursive: true, force: true })

const node = await build({
  input: {
    ...NODE_ENTRIES,
    cli: 'src/cli/main.ts',
    preload: 'src/setup/preload.ts',
    'webpack-loader': 'src/integrations/webpack/loader.ts',
  },
  platform: 'node',
  external: (id, importer) => isIn(dependencies, id) || isOptional(id) || isPeer(id, importer),
  resolve: { mainFields: ['module', 'main'] },
  transform: {
    target: 'node20.19',
    inject: {
      queueMicrotask: [path.resolve('src/hosts/node/real-microtask.ts'), 'queueMicrotask'],
      // A DOM puts its own in their place, and an older one has no `URL.canParse` and no `crypto.randomUUID`.
      URL: ['node:url', 'URL'],
      URLSearchParams: ['node:url', 'URLSearchParams'],
      TextDecoder: ['node:util', 'TextDecoder'],
      TextEncoder: ['node:util', 'TextEncoder'],
      BroadcastChannel: ['node:worker_threads', 'BroadcastChannel'],
      crypto: ['node:crypto', 'webcrypto'],
      // Jest's legacy fake timers leave no way from the globals to the real ones.
      setTimeout: ['node:timers', 'setTimeout'],
      clearTimeout: ['node:timers', 'clearTimeout'],
    },
  },
  plugins: [libxml2ForJest(), requireOnDemand(), withoutMswCookieJar(), plainExports()],
  output: {
    dir: 'dist/node',
    format: 'cjs',
    entryFileNames: '[name].cjs',
    chunkFileNames: '[name]-[hash].cjs',
    banner: ({ name, isEntry }) => (isEntry && name === 'cli' ? '#!/usr/bin/env node' : ''),
    // In a sandbox such as Jest's, each look at a global is a call out of V8. No test library fakes these.
    intro: ({ name }) => (name === 'core' ? `const { ${BUILT_INS} } = globalThis;` : ''),
    exports: 'named',
    strict: true,
    // All that setupMockServer needs in one file, since each costs a test file time.
    codeSplitting: { groups: [{ name: 'core', test: /setup-mock-server|msw.lazy-exports|node.web-globals/ }] },
    comments: false,
  },
})
fs.chmodSync('dist/node/cli.cjs', 0o755)

const core = node.output.find(({ name }) => name === 'core')
const body = core.fileName.replace('core', 'core-body')
const asEscape = (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`
fs.writeFileSync(`dist/node/${body}`, core.code.replace(/[^\n\t -~]/g, asEscape))
fs.writeFileSync(
  `dist/node/${core.fileName}`,
  fs.readFileSync('scripts/core-loader.cjs', 'utf8').replaceAll('CHUNK_NAME', body),
)

// One copy of the code serves `import` and `require`, so that both see the same instances.
for (const { name, exports } of node.output.filter((chunk) => chunk.isEntry && chunk.name in NODE_ENTRIES)) {
  const lines = [
    "import { createRequire } from 'node:module'",
    `const entry = createRequire(import.meta.url)('./${name}.cjs')`,
    `export const { ${exports.filter((exported) => exported !== 'default').join(', ')} } = entry`,
    exports.includes('default') ? 'export default entry.default' : '',
  ]
  fs.writeFileSync(`dist/node/${name}.mjs`, `${lines.join('\n').trim()}\n`)
}

// Jest 27 ignores `exports`, and looks for a folder of the entry's name.
for (const folder of ['msw', 'msw/node', 'jest-dependencies']) {
  fs.mkdirSync(folder, { recursive: true })
  const [name, dist] = [folder.replace('/', '-'), path.posix.relative(folder, 'dist')]
  const manifest = { main: `${dist}/node/${name}.cjs`, types: `${dist}/types/entries/${name}.d.ts` }
  fs.writeFileSync(`${folder}/package.json`, JSON.stringify(manifest))
}

// With every library inlined, no bundler has to find, convert or pre-bundle one in the middle of a test run.
const browser = await build({
  input: BROWSER_ENTRIES,
  platform: 'browser',
  external: isPeer,
  transform: { target: 'es2022' },
  plugins: [libxml2ForPages(), withoutMswCookieJar()],
  output: {
    dir: 'dist/browser',
    format: 'esm',
    entryFileNames: '[name].js',
    minify: { mangle: { keepNames: true } },
    comments: false,
  },
})
// The inspector's two scripts that run apart from any mocks, each in one file.
const standAlone = await Promise.all(
  Object.entries({
    inspector: 'src/features/inspector/page.ts',
    'storybook-manager': 'src/integrations/storybook/manager.ts',
  }).map(([name, input]) =>
    build({
      input,
      platform: 'browser',
      transform: { target: 'es2022' },
      output: { file: `dist/${name}.js`, format: 'esm', minify: true, comments: false },
    }),
  ),
)
fs.copyFileSync(require.resolve('msw/mockServiceWorker.js'), 'dist/mockServiceWorker.js')
writeNotices(
  [node, browser, ...standAlone].flatMap(({ output }) => output),
  'dist/THIRD-PARTY-NOTICES.md',
)

if (!process.argv.includes('--no-types')) {
  const { buildTypes, createProgram } = await import('./build-types.mjs')
  const { buildSchema } = await import('./build-schema.mjs')
  const program = createProgram()
  buildTypes(program, { ...BROWSER_ENTRIES, ...NODE_ENTRIES }, 'dist/types')
  fs.copyFileSync('src/entries/client.d.ts', 'dist/types/entries/client.d.ts')
  fs.writeFileSync('dist/schema.json', `${JSON.stringify(buildSchema(program))}\n`)
}
