import { spawn } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { finished, serving } from '../../support/process'
import { folderWith, type Files } from '../../support/project'

export const CLI = path.resolve('dist/node/cli.cjs')

/** The command line in a folder with `files`. A `line` that is text is split at spaces. */
export function cliIn(files: Files = {}) {
  const folder = folderWith(files)
  const start = (line) =>
    spawn(process.execPath, [CLI, ...(Array.isArray(line) ? line : line.split(' '))], { cwd: folder })
  const run = (line, input = '') => {
    const child = start(line)
    child.stdin.end(input)
    return finished(child)
  }
  const read = (name) => fs.readFileSync(path.join(folder, name), 'utf8')
  const write = (name, text) => fs.writeFileSync(path.join(folder, name), text)
  return { folder, start, run, read, write, serve: (line) => serving(start(line)) }
}
