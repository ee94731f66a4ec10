import { nodeRealm } from './realm'

const FETCH = ['fetch', 'Request', 'Response', 'Headers']
const OTHERS = [
  'TextEncoder',
  'TextDecoder',
  'TextEncoderStream',
  'TextDecoderStream',
  'ReadableStream',
  'WritableStream',
  'TransformStream',
  'CompressionStream',
  'DecompressionStream',
  'structuredClone',
]

// Jest's jsdom has none of these. Its own `Headers` goes too, since Node's `Response` does not use that class.
if (nodeRealm !== globalThis) {
  // whatwg-fetch, which Create React App loads, has no streams, and node-fetch has no forms. They stand in for Node's own.
  const isPartial =
    'Request' in globalThis &&
    !['body', 'formData'].every((name) => name in Request.prototype) &&
    !('happyDOM' in globalThis)
  const missing = [
    ...('fetch' in globalThis && 'Request' in globalThis && !isPartial ? [] : FETCH),
    ...OTHERS.filter((name) => !(name in globalThis)),
  ]
  for (const name of missing) {
    // A stand-in that a test has already put there stays.
    if (name !== 'fetch' || isPartial || !('fetch' in globalThis))
      Reflect.set(globalThis, name, Reflect.get(nodeRealm, name))
  }
  Reflect.set(Symbol, 'dispose', Symbol.dispose ?? nodeRealm.Symbol.dispose)
}
