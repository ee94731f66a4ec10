import { dirname, join } from 'pathe'
import { standardFeatures } from '../../features'
import { isOn } from '../../instance/options'
import { onDemand } from '../../load/on-demand'
import type { Platform } from '../../instance/platform'
import { setSignInCookie } from '../web/cookies'
import { findCaller } from './caller'
import { diskFiles } from '../../disk/disk-files'
import { quietTurn } from './event-loop'
import { httpNetwork } from './http-network'
import { createParseCache } from '../../disk/parse-cache'
import { createScope } from './scope'
import { decompressNow } from './decompress'
import { loadFaker, loadGraphql } from './peers'

const recording = onDemand(() => import('../../features/recording/recorder'))
const sharedTexts = onDemand(() => import('../../disk/shared-text'))
const realSockets = onDemand(() => import('./real-socket'))

export const nodePlatform: Platform = {
  system: diskFiles,
  network: httpNetwork,
  openSocket: (url, protocols) => realSockets().openSocket(url, protocols),
  env: (name) => process.env[name],
  caller: findCaller,
  findRoot,
  createScope,
  settle: quietTurn,
  sharedText: (name, create) => sharedTexts().sharedText(name, create),
  setCookie: setSignInCookie,
  loadFaker,
  loadGraphql,
  decompressNow,
  createCache: createParseCache,
  features: standardFeatures((path, { options, platform }) =>
    isOn(platform.env('MOCKWEAVE_RECORD')) ? new (recording().FileRecorder)(path, options) : undefined,
  ),
  atExit: (action) => {
    process.setMaxListeners(process.getMaxListeners() + 1)
    process.once('exit', action)
    return () => process.off('exit', action).setMaxListeners(process.getMaxListeners() - 1)
  },
}

function findRoot(start: string): string {
  for (let folder = start; ; folder = dirname(folder)) {
    if (diskFiles.kind(join(folder, 'package.json')) && !isBuildOfNext(folder)) return folder
    if (dirname(folder) === folder) return start
  }
}

/** Next.js writes a `package.json` into its output, from which the app's code then runs. */
function isBuildOfNext(folder: string): boolean {
  return (
    /\/\.next(\/dev)?$/.test(folder) || diskFiles.kind(join(folder, 'server/middleware-manifest.json')) !== undefined
  )
}
