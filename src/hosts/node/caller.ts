import { fileURLToPath } from 'node:url'
import { dirname, isAbsolute, normalize } from 'pathe'
import { callSites } from '../../basics/call-sites'
import { once } from '../../basics/once'
import type { Position } from '../../basics/position'
import type { Caller } from '../../instance/platform'

// Built, this file is in dist/node; as source, in src/hosts/node.
const OWN_FOLDER = `${normalize(fileURLToPath(import.meta.url)).replace(/(\/hosts)?\/node\/[^/]*$/, '')}/`

/** The first frame on the stack that is the user's. */
export function findCaller(): Caller {
  const file = callSites()
    .map((site) => site.getFileName() ?? '')
    .map((name) => normalize(name.startsWith('file:') ? fileURLToPath(name) : name))
    .find((name) => isAbsolute(name) && !name.startsWith(OWN_FOLDER))
  // Runners map the text of a stack to the source, which is slow: it is read only if a message needs the line.
  const marker = new Error()
  const position = once((): Position | undefined => {
    const frame = marker.stack
      ?.split('\n')
      .find((line) => file && normalize(line).includes(file.slice(file.lastIndexOf('/'))))
    const [, line, column] = /:(\d+):(\d+)\)?$/.exec(frame ?? '') ?? []
    return line === undefined ? undefined : { line: Number(line), column: Number(column) }
  })
  return { file, folder: file ? dirname(file) : normalize(process.cwd()), position }
}
