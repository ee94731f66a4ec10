import { createRequire } from 'node:module'
import { join } from 'pathe'
import { nodeRealm } from './realm'

/** Loads a package that only some mock files need. It is the project's own, or else the one beside mockweave. */
function loadPeer(specifier: string, root: string, ifMissing: string): unknown {
  // Node's own `require`, which unlike Jest's can load an ES module.
  const requireFrom = nodeRealm.process.getBuiltinModule?.('node:module').createRequire ?? createRequire
  let cause: unknown
  for (const start of [join(root, 'package.json'), import.meta.url]) {
    try {
      return requireFrom(start)(specifier)
    } catch (error) {
      cause ??= error
    }
  }
  throw new Error(ifMissing, { cause })
}

export function loadFaker(root: string): unknown {
  return loadPeer(
    '@faker-js/faker/locale/en',
    root,
    'The helper "faker" needs its package: npm install --save-dev @faker-js/faker',
  )
}

export function loadGraphql(root: string): unknown {
  const library = loadPeer(
    'graphql',
    root,
    'A GraphQL schema needs the package graphql: npm install --save-dev graphql',
  )
  const { version } = library as { version: string }
  if (parseInt(version) < 16)
    throw new Error(`A GraphQL schema needs the package graphql in version 16 or later, not ${version}`)
  return library
}
