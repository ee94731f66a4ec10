import fs from 'node:fs'
import path from 'node:path'
import { loadMocks } from 'mockweave'
import { vi } from 'vitest'
import { folderWith } from '../../support/project'
import { startServer } from '../../support/server'

/** A recording in a folder of its own. `open` gives a `fetch` over it, with or without the variable. */
export function recording(text?, { name = 'recorded.yml', ...options } = {}) {
  const root = folderWith(text === undefined ? {} : { [name]: text })
  const file = path.join(root, name)
  const open = async (variable = '') => {
    vi.stubEnv('MOCKWEAVE_RECORD', variable)
    const mocks = await loadMocks([], { root, record: file, ...options }).finally(vi.unstubAllEnvs)
    return (url, init?) => mocks.handle(new Request(url, init))
  }
  return { root, file, open, read: () => fs.readFileSync(file, 'utf8') }
}

export function counting() {
  let count = 0
  return startServer((_request, response) => response.end(String(++count)))
}

export const textOf = async (response) => (await response)?.text()

export const MINE = '{ request: GET /mine, response: { body: 007 } }'
