import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { expect, test } from 'vitest'
import { folderWith } from '../support/project'

const PROGRAM = `
  const vm = require('node:vm')
  vm.Script = class extends vm.Script {
    constructor(code, options) {
      super(code, options)
      if (this.cachedDataRejected === false) console.log('from bytecode')
    }
  }
  require('mockweave').setupMockServer({ request: 'GET /a', response: { body: 'mocked' } })
  try { require('mockweave').setupMockServer([], {}, 1) } catch ({ message }) { console.log(message.split(' ')[0]) }
  fetch('http://api.test/a').then((response) => response.text()).then(console.log)`
const COMPILED = 'setupMockServer\nmocked\n'
const CACHED = `from bytecode\n${COMPILED}`

function installed(files = {}) {
  const root = folderWith({ 'node_modules/mockweave/package.json': fs.readFileSync('package.json'), ...files })
  const [code, cache] = ['mockweave/dist/node', '.cache/mockweave'].map((name) => path.join(root, 'node_modules', name))
  fs.cpSync('dist/node', code, { recursive: true })
  const first = (folder, start) =>
    path.join(
      folder,
      fs.readdirSync(folder).find((name) => name.startsWith(start))!,
    )
  return {
    run: (env = {}, flags: string[] = [], program = PROGRAM) =>
      execFileSync(process.execPath, [...flags, '-e', program], { cwd: root, env, encoding: 'utf8' }),
    entry: () => first(cache, 'bytecode'),
    source: first(code, 'core-body'),
  }
}

test('the second process runs from bytecode, unless that is turned off', () => {
  const { run } = installed()
  expect([run(), run(), run({ NODE_DISABLE_COMPILE_CACHE: '1' })]).toEqual([COMPILED, CACHED, COMPILED])
})

test.for([
  ['cut short', (bytes) => bytes.subarray(0, bytes.length / 2)],
  [
    'changed',
    (bytes) => Buffer.from(bytes.toString('latin1').replaceAll('setupMockServer', 'xetupMockServer'), 'latin1'),
  ],
  ['empty', () => ''],
] as const)('bytecode that is %s is made anew', ([, damage]) => {
  const { run, entry } = installed()
  run()
  fs.writeFileSync(entry(), damage(fs.readFileSync(entry())))
  expect([run(), run()]).toEqual([COMPILED, CACHED])
})

test('a patch to the package is seen, even if it keeps the length', () => {
  const { run, source } = installed()
  run()
  fs.writeFileSync(source, fs.readFileSync(source, 'utf8').replace('("setupMockServer"', '("patchedFunction"'))
  expect(run()).toBe('patchedFunction\nmocked\n')
})

test('a project that has moved with its cache still finds its files', () => {
  const { run, entry } = installed({ 'mocks.yml': 'mapping: []' })
  run()
  const moved = folderWith({ 'start.js': "require('mockweave').setupMockServer('mocks.yml'); console.log('found')" })
  fs.cpSync(path.join(entry(), '../../../..'), moved, { recursive: true })
  expect(execFileSync(process.execPath, ['start.js'], { cwd: moved, encoding: 'utf8' })).toBe('found\n')
})

test('other flags of V8, and a cache that cannot be written, are harmless', () => {
  const { run } = installed()
  run()
  expect(run({}, ['--no-opt'])).toContain(COMPILED)
  expect(installed({ 'node_modules/.cache': 'a file' }).run()).toBe(COMPILED)
})

// As in Jest: a sandbox with a registry of modules, which `jest.resetModules()` empties.
const IN_SANDBOX = `
  const [vm, { createRequire }] = [require('node:vm'), require('node:module')]
  const context = vm.createContext()
  const inside = vm.runInContext('globalThis', context)
  for (const name of Object.getOwnPropertyNames(globalThis)) if (!(name in inside)) inside[name] = globalThis[name]
  const registry = new Map()
  const requireFrom = (parent) => (name) => {
    const file = createRequire(parent).resolve(name)
    if (!file.includes('dist')) return require(file)
    if (!registry.has(file)) {
      const module = registry.set(file, { exports: {} }).get(file)
      const names = ['exports', 'require', 'module', '__filename', '__dirname']
      vm.compileFunction(fs.readFileSync(file, 'utf8'), names, { parsingContext: context })
        (module.exports, requireFrom(file), module, file, path.dirname(file))
    }
    return registry.get(file).exports
  }
  const { loadMocks } = requireFrom(path.resolve('main.js'))('mockweave')
  registry.clear()
  const load = (name) => loadMocks(path.resolve(name))
  load('items.yml')
    .then((mocks) => mocks.handle(new Request('http://api.test/items')))
    .then(async (response) => console.log(await response.text()))
    .then(() => load('broken.yml'))
    .catch(({ message }) => console.log(message.split(' ')[0]))`

test.for([{}, { NODE_DISABLE_COMPILE_CACHE: '1' }])(
  'code that is loaded after a reset of modules works with the first copy, under %j',
  (env) => {
    const { run } = installed({
      'package.json': '{}',
      'items.yml': '{ resource: /items, data: [{ id: 1, rate: 0.12345678901234567890123 }] }',
      'broken.yml': 'mapping: [',
    })
    expect(run(env, ['--no-warnings'], IN_SANDBOX)).toBe(
      '[{"id":1,"rate":0.12345678901234567890123}]\nbroken.yml:1:11\n',
    )
  },
)
