import { onDemand } from '../../load/on-demand'
import { findRunner } from './find-runner'
import { nodeRealm } from './realm'

const jsdomBridge = onDemand(() => import('./jsdom-bridge'))

if (typeof window !== 'undefined' && /\bjsdom\//.test(window.navigator?.userAgent ?? '')) {
  jsdomBridge().bridgeRequest()
  if (nodeRealm === globalThis) jsdomBridge().bridgeEvents()
}

findRunner()
