import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { expect, test } from 'vitest'
import { finished, watching } from '../../support/process'
import { startServer } from '../../support/server'
import { CLI, cliIn } from './cli'

const mocks = (body: string) => `request: GET /a\nresponse: { body: ${body} }`
const GET = `for (const url of process.argv.slice(2))
  console.log(await fetch(url).then((response) => response.text(), (error) => error.message.split('\\n')[0]))`

test('mocks the program and the programs that it starts, and passes on its output and exit code', async () => {
  const { url, seen } = await startServer((_, response) => response.end('real'))
  const { run } = cliIn({
    'mocks.yml': mocks('mock'),
    'get.mjs': GET,
    'parent.cjs': "require('child_process').fork('get.mjs', process.argv.slice(3)).on('exit', () => process.exit(7))",
  })
  const result = await run(
    `run mocks.yml --passthrough ${url}/open -- node parent.cjs -ff ${url}/a ${url}/b ${url}/open`,
  )
  expect(result).toMatchObject({ code: 7, stdout: `mock\nfetch failed: No mock matched GET ${url}/b\nreal\n` })
  expect(result.stderr).toContain('Closest: mocks.yml:1')
  expect(seen).toEqual(['GET /open'])
})

test('reloads an edited file, and passes on a signal', async () => {
  const { url } = await startServer()
  const { start, write } = cliIn({
    'mocks.yml': mocks('first'),
    'poll.mjs': `process.on('SIGTERM', () => process.exit(3))
      setInterval(async () => console.log(await (await fetch('${url}/a')).text()), 50)`,
  })
  const child = start('run mocks.yml -- node poll.mjs')
  const { prints } = watching(child)
  await prints(/first/)
  write('mocks.yml', mocks('second'))
  await prints(/second/)
  child.kill('SIGTERM')
  expect(await once(child, 'exit')).toEqual([3, null])
})

test.for([
  ['run mocks.yml', 2, 'name the command after --'],
  ['run -- no-such-program', 127, 'Cannot run no-such-program'],
  ['run missing.yml -- node --version', 1, 'File not found'],
] as const)('%s fails', async ([line, code, message]) => {
  expect(await cliIn().run(line)).toMatchObject({ code, stdout: '', stderr: expect.stringContaining(message) })
})

test.for([
  "fork('get.mjs', urls, { env: {} })",
  "spawn(process.execPath, ['get.mjs', ...urls], { env: { NODE_OPTIONS: '--no-warnings' }, stdio: 'inherit' })",
  "execFileSync(process.execPath, ['get.mjs', ...urls], { env: {}, stdio: 'inherit' })",
  '(delete process.env.NODE_OPTIONS, console.log(String(execSync(`node get.mjs ${urls}`)).trim()))',
  "new Worker('./get.mjs', { argv: urls, env: {} })",
])('a child with an environment of its own is mocked: %s', async (start) => {
  const { url, seen } = await startServer()
  const parent = `import { execFileSync, execSync, fork, spawn } from 'node:child_process'
    import { Worker } from 'node:worker_threads'
    const urls = ['${url}/a'];${start}`
  const { run } = cliIn({ 'mocks.yml': mocks('mock'), 'get.mjs': GET, 'parent.mjs': parent })
  expect([await run('run mocks.yml -- node parent.mjs'), seen]).toEqual([
    expect.objectContaining({ output: 'mock\n' }),
    [],
  ])
})

test("the user's own --require runs after the mocks, and there is only one such flag", async () => {
  const { url } = await startServer()
  const { folder } = cliIn({
    'mocks.yml': mocks('mock'),
    'my hook.cjs': `if (!process.argv[1]) fetch('${url}/a').then((response) => response.text()).then(console.log)`,
  })
  const env = { ...process.env, NODE_OPTIONS: '--no-warnings -r "./my hook.cjs"' }
  const command = ['run', 'mocks.yml', '--', 'node', '-p', 'process.env.NODE_OPTIONS']
  const { stdout } = await finished(spawn(process.execPath, [CLI, ...command], { cwd: folder, env }))
  expect(stdout).toMatch(/^--require "[^"]+" --no-warnings\nmock\n$/)
})

test.for(['sh -c true', 'npm run --silent other'])(
  '%s, in which no program loads the mocks, gets a warning',
  async (line) => {
    const { run } = cliIn({ 'package.json': '{ "scripts": { "other": "true" } }' })
    expect(await run(`run -- ${line}`)).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('has loaded the mocks'),
    })
  },
)

test.for([
  ['the whole group, as Ctrl-C does', -1],
  ['the command alone', 1],
] as const)('a SIGINT to %s reaches the program once', async ([, sign]) => {
  const { folder } = cliIn({
    'count.cjs': `let count = 0
      process.on('SIGINT', () => console.log('signal', ++count) ?? (count === 1 && setTimeout(() => process.exit(count), 600)))
      setInterval(() => {}, 1000)
      console.log('ready')`,
  })
  const child = spawn(process.execPath, [CLI, 'run', '--', 'node', 'count.cjs'], { cwd: folder, detached: true })
  await watching(child).prints(/ready/)
  process.kill(sign * child.pid, 'SIGINT')
  expect(await once(child, 'exit')).toEqual([1, null])
})
