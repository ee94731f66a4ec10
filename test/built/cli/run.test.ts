import { once } from 'node:events'
import { expect, test } from 'vitest'
import { watching } from '../../support/process'
import { startServer } from '../../support/server'
import { cliIn } from './cli'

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
