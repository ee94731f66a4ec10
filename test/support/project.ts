import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { loadMocks, type MockOptions } from 'mockweave'
import { onTestFinished } from 'vitest'

export type Files = Record<string, string | Uint8Array>

/** Writes `files` to a folder that goes when the test ends. */
export function folderWith(files: Files) {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'mockweave-')))
  onTestFinished(() => fs.rmSync(folder, { recursive: true, force: true }))
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true })
    fs.writeFileSync(path.join(folder, name), content)
  }
  return folder
}

/** Loads the first of `files`, or `entry`. A string stands for `mocks.yml`. */
export async function load(source: Files | string, { entry, ...options }: MockOptions & { entry?: string } = {}) {
  const files = typeof source === 'string' ? { 'mocks.yml': source } : source
  const root = folderWith(files)
  const mocks = await loadMocks(path.join(root, entry ?? Object.keys(files)[0]), { root, ...options })

  /** Sends `GET /path`, `POST /path` or `GET https://host/path`. */
  const send = (line: string, init: RequestInit & { json?: unknown } = {}) => {
    const [method, target] = line.split(' ')
    const json = 'json' in init && {
      body: JSON.stringify(init.json),
      headers: { 'content-type': 'application/json', ...init.headers },
    }
    return mocks.handle(
      new Request(target.startsWith('/') ? `http://api.test${target}` : target, { method, ...init, ...json }),
    )
  }
  /** The body of the answer, or `undefined` if nothing matches. */
  const text = async (...args: Parameters<typeof send>) => (await send(...args))?.text()
  const json = async (...args: Parameters<typeof send>) => (await send(...args))?.json()
  return { mocks, root, send, text, json }
}

/** The message with which a load fails. */
export function loadError(...args: Parameters<typeof load>) {
  return load(...args).then(
    () => 'it loaded',
    (error) => (error.name === 'MockFileError' ? error.message : Promise.reject(error)),
  )
}
