import { onDemand } from '../load/on-demand'
import { findRunner } from './runner-table'
import { nodeRealm } from '../hosts/node/realm'

const jsdomBridge = onDemand(() => import('../hosts/node/jsdom-bridge'))

if (typeof window !== 'undefined' && /\bjsdom\//.test(window.navigator?.userAgent ?? '')) {
  jsdomBridge().bridgeRequest()
  if (nodeRealm === globalThis) jsdomBridge().bridgeEvents()
}

findRunner()
