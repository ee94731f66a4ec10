export type Libxml2 = typeof import('libxml2-wasm')

/** The Node build replaces this module: the library awaits at its top level, which Jest cannot load. */
export function loadLibxml2(): Promise<Libxml2> {
  return import('libxml2-wasm')
}
