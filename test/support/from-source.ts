import path from 'node:path'
import type { Plugin } from 'vite'

const ON_DEMAND = /onDemand(?:<\w+>)?\(\(\) => import\(('[^']+')\)\)/g

/** Makes `mockweave` mean its source, with `onDemand` as synchronous as the Node build makes it. */
export function fromSource(): Plugin {
  return {
    name: 'mockweave-from-source',
    enforce: 'pre',
    resolveId: (id) => {
      const [name, ...entry] = id.split('/')
      return name === 'mockweave' ? path.resolve(`src/entries/${entry.join('-') || 'index'}.ts`) : undefined
    },
    transform(code) {
      const imports: string[] = []
      const rewritten = code.replace(ON_DEMAND, (_, specifier) => {
        const name = `demanded${imports.length}`
        imports.push(`import * as ${name} from ${specifier}`)
        return `onDemand(() => ${name})`
      })
      // At the end, so that every line keeps its number.
      return imports.length === 0 ? undefined : { code: [rewritten, ...imports].join('\n'), map: null }
    },
  }
}
