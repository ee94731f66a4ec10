import fs from 'node:fs'
import path from 'node:path'
import { loadMocks } from 'mockweave'
import { vi } from 'vitest'
import { folderWith } from '../../support/project'
import { startServer } from '../../support/server'

/**
 * A recording in a folder of its own. `open` gives a `fetch` over it, with or without the variable. Its `begin` starts
 * a test of that name, or one that has none.
 */
export function recording(text?, { name = 'recorded.yml', ...options } = {}) {
  const root = folderWith(text === undefined ? {} : { [name]: text })
  const file = path.join(root, name)
  const open = async (variable = '', more = {}) => {
    vi.stubEnv('MOCKWEAVE_RECORD', variable)
    const mocks = await loadMocks([], { root, record: file, ...options, ...more }).finally(vi.unstubAllEnvs)
    const begin = (title?, place = {}) => {
      mocks.reset()
      mocks.currentTest = () => title && { file: path.join(root, 'a.test.js'), titles: [title], ...place }
    }
    return Object.assign((url, init?) => mocks.handle(new Request(url, init)), { begin, mocks })
  }
  const readAll = () =>
    fs
      .readdirSync(root, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => `${entry.name}\n${fs.readFileSync(path.join(entry.parentPath, entry.name), 'latin1')}`)
      .join('\n')
  return { root, file, open, read: () => fs.readFileSync(file, 'utf8'), readAll }
}

export function counting() {
  let count = 0
  return startServer((_request, response) => response.end(String(++count)))
}

export const answering = (body, headers = {}, status = 200) =>
  startServer((_request, response) =>
    response.writeHead(status, { 'content-type': 'application/json', ...headers }).end(body),
  )

export const textOf = async (response) => (await response)?.text()

export const MINE = '{ request: GET /mine, response: { body: 007 } }'
