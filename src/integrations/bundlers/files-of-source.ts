import { dirname, normalize } from 'pathe'
import { resolve } from '../../basics/resolve-path'
import { diskFiles } from '../../disk/disk-files'
import { ObservedFiles } from '../../disk/observed-files'
import { SOURCE_EXTENSIONS } from '../../formats/formats'
import { SourceLoader } from '../../instance/source-loader'
import type { MockOptions } from '../../instance/types'
import { Problems } from '../../load/problems'
import { ProjectFiles } from '../../load/project-files'
import { nodePlatform } from '../../hosts/node/platform'

const USES_MOCKS = /setupMock|loadMocks|mocks?\.use\(/i
const PATH_IN_QUOTES = new RegExp(
  `(['"\`])([^'"\`\\n]+\\.(?:${SOURCE_EXTENSIONS.join('|')}))\\1|(?:setupMock\\w+|loadMocks|\\.use)\\(\\[?\\s*(['"\`])([^'"\`\\n]+)\\3`,
  'g',
)

/** Loads the source at `path` to see which files it reads. One that is broken has still read some. */
export function tryLoad(path: string, options: MockOptions = {}): { files: string[]; isSound: boolean } {
  const system = new ObservedFiles()
  const loader = new SourceLoader(
    { ...nodePlatform, system },
    { folder: dirname(path), position: () => undefined },
    options,
  )
  let isSound = true
  try {
    // A fault that shows later is for the real load to report.
    Promise.resolve(loader.loadFirst(path))
      .then(({ preparation }) => preparation)
      .catch(() => {})
  } catch {
    isSound = false
  }
  const project = new ProjectFiles(system, loader.root, loader.limits, new Problems())
  const served = [...system.served].flatMap((folder) => (system.kind(folder) === 'folder' ? project.walk(folder) : []))
  return { files: [...system.contents.keys(), ...served], isSound }
}

/** The mock files that a module names in quotes, and all the files that those read. */
export function mockFilesOf(code: string, modulePath: string, options: MockOptions = {}): string[] {
  if (!USES_MOCKS.test(code)) return []
  const folder = dirname(normalize(modulePath))
  const folders = [folder, options.root ?? nodePlatform.findRoot(folder)]
  const named = new Set([...code.matchAll(PATH_IN_QUOTES)].map((match) => (match[2] ?? match[4])!))
  const paths = [...named]
    // Such as the `/` of Express's `app.use`.
    .filter((name) => !/^[./]*$/.test(name) && (!name.startsWith('/') || name.startsWith(folders[1]!)))
    .flatMap((name) => folders.map((start) => resolve(start, name)).find((path) => diskFiles.kind(path)) ?? [])
  return [...new Set(paths.flatMap((path) => tryLoad(path, options).files))]
}
