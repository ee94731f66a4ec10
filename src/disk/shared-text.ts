import { existsSync, linkSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { privateFolder } from './private-folder'

/** A text on which all processes of this user agree. The first to need it makes it. */
export async function sharedText(name: string, create: () => Promise<string>): Promise<string> {
  const path = join(privateFolder(), name)
  if (!existsSync(path)) {
    const draft = `${path}.${crypto.randomUUID()}`
    writeFileSync(draft, await create(), { mode: 0o600, flush: true })
    try {
      // Unlike a rename, a link fails if another process has been quicker, and so never replaces what that one uses.
      linkSync(draft, path)
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error
    } finally {
      rmSync(draft)
    }
  }
  return readFileSync(path, 'utf8')
}
