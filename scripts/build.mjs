// Builds dist/: CommonJS for Node with thin ES module entries over it, ES modules for browsers, and the typings.
import fs from 'node:fs'
import { createRequire } from 'node:module'
import { build } from 'rolldown'
import { libxml2ForJest, requireOnDemand } from './build-plugins.mjs'
import { writeNotices } from './notices.mjs'

const require = createRequire(import.meta.url)
const { dependencies } = require('../package.json')

const NODE_ENTRIES = { index: 'src/index.ts', msw: 'src/msw.ts' }
const isDependency = (id) => Object.keys(dependencies).some((name) => id === name || id.startsWith(`${name}/`))
// The handlers of mockweave/msw must be made by the user's own MSW.
const isPeer = (id, importer) =>
  (id === 'msw' && importer.endsWith('to-handlers.ts')) || /^(vite|@playwright\/test|@jest\/globals)$/.test(id)

fs.rmSync('dist', { recursive: true, force: true })

const node = await build({
  input: NODE_ENTRIES,
  platform: 'node',
  external: (id, importer) => isDependency(id) || isPeer(id, importer),
  resolve: { mainFields: ['module', 'main'] },
  transform: { target: 'node20.19' },
  plugins: [libxml2ForJest(), requireOnDemand()],
  output: {
    dir: 'dist/node',
    format: 'cjs',
    entryFileNames: '[name].cjs',
    chunkFileNames: '[name]-[hash].cjs',
    strictExecutionOrder: true,
    comments: false,
  },
})

// One copy of the code serves `import` and `require`, so that both see the same instances.
for (const { name, exports } of node.output.filter((chunk) => chunk.isEntry)) {
  const named = exports.filter((exported) => exported !== 'default')
  const lines = [
    "import { createRequire } from 'node:module'",
    `const entry = createRequire(import.meta.url)('./${name}.cjs')`,
    `export const { ${named.join(', ')} } = entry`,
    exports.includes('default') ? 'export default entry.default' : '',
  ]
  fs.writeFileSync(`dist/node/${name}.mjs`, `${lines.join('\n').trim()}\n`)
}

writeNotices([...node.output], 'dist/THIRD-PARTY-NOTICES.md')

if (!process.argv.includes('--no-types')) (await import('./build-types.mjs')).buildTypes(NODE_ENTRIES, 'dist/types')
