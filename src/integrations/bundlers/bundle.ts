import { dirname } from 'pathe'
import { toBase64 } from '../../basics/text'
import { Problems } from '../../load/problems'
import { ProjectFiles } from '../../load/project-files'
import type { ObservedFiles } from '../../disk/observed-files'
import { nodePlatform } from '../../hosts/node/platform'
import { SourceLoader } from '../../instance/source-loader'
import type { MockOptions } from '../../instance/types'

/** Loads the source at `entry`, and returns a module that carries it with every file that the load read. */
export async function bundleModule(entry: string, system: ObservedFiles, options: MockOptions): Promise<string> {
  let usesFaker = false
  const loadFaker = (root: string): unknown => ((usesFaker = true), nodePlatform.loadFaker(root))
  const loader = new SourceLoader(
    { ...nodePlatform, system, loadFaker },
    { folder: dirname(entry), position: () => undefined },
    options,
  )
  await (
    await loader.loadFirst(entry)
  ).preparation

  const project = new ProjectFiles(system, loader.root, loader.limits, new Problems())
  for (const folder of [...system.served].filter((path) => system.kind(path) === 'folder')) {
    const read = project.serve(folder)
    for (const path of project.walk(folder)) read(path.slice(folder.length))
  }

  // Paths start from the folder that holds them all, so that no page shows where the project lies on a disk.
  const folders = system.paths.filter((path) => system.kind(path) === 'folder')
  let top = loader.root
  while (
    top !== dirname(top) &&
    ![...system.contents.keys(), ...folders].every((path) => `${path}/`.startsWith(`${top}/`))
  )
    top = dirname(top)
  const rebase = (path: string): string => `/project/${path.slice(top.length)}`.replace('//', '/').replace(/\/$/, '')
  const files = Object.fromEntries([
    ...folders.map((path) => [`${rebase(path)}/`, '']),
    ...[...system.contents].map(([path, bytes]) => [rebase(path), toBase64(bytes)]),
  ])
  const bundle = JSON.stringify({ entry: rebase(entry), root: rebase(loader.root), files })
  return usesFaker
    ? `import * as faker from '@faker-js/faker/locale/en'\nexport default { mockweaveBundle: { ...${bundle}, faker } }`
    : `export default { mockweaveBundle: ${bundle} }`
}
