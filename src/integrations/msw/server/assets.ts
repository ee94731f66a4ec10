import { createRequire } from 'node:module'
import { isCommonAssetRequest } from 'msw'
import { remembering } from '../../../basics/once'

const VERSION_WITHOUT_THE_RULE = /^2\.([0-6]\.|7\.[0-2]$)/

const hasRule = remembering((root) => {
  try {
    const { version } = createRequire(`${root}/package.json`)('msw/package.json') as { version: string }
    return !VERSION_WITHOUT_THE_RULE.test(version)
  } catch {
    // The project has no MSW of its own.
    return true
  }
})

/** Since 2.7.3, MSW lets an unhandled request for an asset out in silence. A project with an older one counts on the refusal. */
export function isQuietAsset(request: Request, root: string): boolean {
  return isCommonAssetRequest(request) && hasRule(root)
}
