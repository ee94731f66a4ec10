import { basename } from 'pathe'
import { decodeText } from '../../basics/text'
import { diskFiles } from '../../disk/disk-files'
import type { MockOptions } from '../../instance/types'
import { tryLoad } from './files-of-source'

const UNMISTAKABLE = /<regurgitator|^["']?(mappings?["']?\s*:\s*(#.*)?\s+- |(openapi|swagger)["']?\s*:\s*["']?\d)/m
const POSSIBLE =
  /regurgitator|^\s*(?:- )?["']?(mappings?|include|openapi|swagger|log|request|resources?|auth|socket|sequence|decision|create-[\w-]+)["']?\s*:/m

/** Whether an imported YAML or XML file is ours. Others, such as translations, are left to other plugins. */
export function isMockFile(path: string, options: MockOptions): boolean {
  const text = decodeText(diskFiles.read(path))
  // These are ours even when broken, so that the user gets our error.
  if (/(^|[^a-z])mocks?[^a-z]/i.test(basename(path)) || UNMISTAKABLE.test(text)) return true
  return (/mock/i.test(path) || POSSIBLE.test(text)) && tryLoad(path, options).isSound
}
