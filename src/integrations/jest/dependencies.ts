import { NON_MODULE_FILE } from '../../formats/formats'
import { mockFilesOf, tryLoad } from '../bundlers/files-of-source'

/** Jest's `dependencyExtractor`: adds mock files to what a module imports, for `--watch` and `--onlyChanged`. */
export function extract(code: string, path: string, importsOf: (code: string) => Set<string>): Set<string> {
  if (path.includes('node_modules')) return importsOf(code)
  // Jest asks again only for a file that has changed, so a mock file speaks for itself too.
  if (NON_MODULE_FILE.test(path))
    return new Set(/^\s*(mapping|include):|regurgitator/m.test(code) ? tryLoad(path).files : [])
  return new Set([...importsOf(code), ...mockFilesOf(code, path)])
}
