import { spawn } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { inject } from 'vitest'
import { chromiumPath } from './chromium'
import { finished } from './process'

export const nodeOf = (major: number) => path.join(inject('scratch'), `node${major}/node_modules/node/bin/node`)

/** A project in an empty folder, with the packed package installed, on one version of Node. */
export async function createConsumer({
  from = [],
  node = 20,
  packages = [],
}: {
  from?: string[]
  node?: number
  packages?: string[]
}) {
  const folder = fs.mkdtempSync(path.join(inject('scratch'), 'consumer-'))
  const filter = (source: string) => !/node_modules|storybook-static|\.next|[\\/]dist$/.test(source)
  for (const source of from) fs.cpSync(source, folder, { recursive: true, filter })

  const env = {
    ...Object.fromEntries(
      Object.entries(process.env).filter(
        ([name]) => !/^(VITEST|NODE_ENV$|npm_(?!config_)|(MODE|DEV|PROD|SSR|TEST|BASE_URL)$)/.test(name),
      ),
    ),
    PATH: [path.dirname(nodeOf(node)), path.join(folder, 'node_modules/.bin'), process.env.PATH].join(path.delimiter),
    CHROMIUM_PATH: chromiumPath(),
    NO_COLOR: '1',
  }
  /** `line` is split at spaces. No shell reads it. */
  const start = (line: string | string[], more: Record<string, string> = {}) => {
    const [command, ...args] = Array.isArray(line) ? line : line.split(' ')
    return spawn(command, args, { cwd: folder, env: { ...env, ...more }, stdio: ['ignore', 'pipe', 'pipe'] })
  }
  const run = (...args: Parameters<typeof start>) => finished(start(...args))
  const succeed = async (...args: Parameters<typeof start>) => {
    const result = await run(...args)
    if (result.code !== 0) throw new Error(`${args[0]} failed:\n${result.output}`)
    return result.output
  }
  const read = (name: string) => fs.readFileSync(path.join(folder, name), 'utf8')
  const write = (name: string, text: string) => {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true })
    fs.writeFileSync(path.join(folder, name), text)
  }

  const manifest = fs.existsSync(path.join(folder, 'package.json'))
    ? JSON.parse(read('package.json'))
    : { private: true }
  write(
    'package.json',
    JSON.stringify({
      ...manifest,
      devDependencies: { ...manifest.devDependencies, mockweave: `file:${inject('tarball')}` },
    }),
  )
  await succeed(['npm', 'install', '--prefer-offline', '--save-dev', ...packages])
  return { folder, start, run, succeed, read, write }
}

export type Consumer = Awaited<ReturnType<typeof createConsumer>>
