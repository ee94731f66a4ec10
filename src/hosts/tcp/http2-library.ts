import { createRequire } from 'node:module'
import { nodeRealm } from '../node/realm'

/** Loaded on first use, since few programs need it. */
export function http2Library(): typeof import('node:http2') {
  return createRequire(import.meta.url)('node:http2')
}

export function isHttp2Loaded(): boolean {
  // Where Node does not tell, watching in vain only costs time.
  return (
    (nodeRealm.process as { moduleLoadList?: string[] }).moduleLoadList?.includes('NativeModule http2') ??
    !process.versions.deno
  )
}
