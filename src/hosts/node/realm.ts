import { runInThisContext } from 'node:vm'

/** Node's own global object. Under Jest it is not the one that tests see. */
export const nodeRealm = runInThisContext('globalThis') as typeof globalThis
