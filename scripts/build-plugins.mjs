import { build } from 'rolldown'

/** Makes `onDemand(() => import(...))` synchronous: a Node host can `require` the chunk on the spot. */
export function requireOnDemand() {
  const deferredRequire =
    /(onDemand\)?\(\(\) => )Promise\.resolve\(\)\.then\(\(\) => (require\("[^"]+"\))\)(?:\.then\((\(n\) => .*)\))?(\)[;,]?)$/gm
  return {
    name: 'require-on-demand',
    renderChunk(code, { fileName }) {
      const rewritten = code.replace(
        deferredRequire,
        (_, head, load, pick, tail) => `${head}${pick ? `(${pick})(${load})` : load}${tail}`,
      )
      const missed = /onDemand\)?\(\(\) => (Promise|import).*/.exec(rewritten)
      if (missed) this.error(`${fileName} would still load asynchronously: ${missed[0]}`)
      return rewritten
    },
  }
}

/** Chunks share their names through getters, which are slow to define and to call. Only a `let` needs one. */
export function plainExports() {
  const getter =
    /^Object\.defineProperty\(exports, ["']([\w$]+)["'], \{\s*enumerable: true,\s*get: function ?\(\) \{\s*return ([\w$]+);\s*\}\s*\}\);/gm
  return {
    name: 'plain-exports',
    renderChunk(code) {
      const constants = new Set(
        Array.from(
          code.matchAll(/^(?:const|class|(?:async )?function\*?) ([\w$]+)|^var ([\w$]+) = class\b/gm),
          (match) => match[1] ?? match[2],
        ),
      )
      return code.replace(getter, (whole, name, local) =>
        constants.has(local) ? `exports.${name} = ${local};` : whole,
      )
    },
  }
}

/**
 * MSW keeps a cookie jar of its own, whose list of public suffixes is most of its size. No response passes through
 * MSW to fill it, since mockweave keeps cookies itself and clears them between tests.
 */
export function withoutMswCookieJar() {
  return {
    name: 'without-msw-cookie-jar',
    load: (id) =>
      /msw.lib.core.utils.cookieStore\.mjs$/.test(id)
        ? 'export const cookieStore = { getCookies: () => [], setCookie() {} }'
        : null,
  }
}

/** libxml2-wasm awaits at its top level and imports dynamically. Jest can do neither, so it is wrapped in a function. */
export function libxml2ForJest() {
  return {
    name: 'libxml2-for-jest',
    async load(id) {
      if (!/languages[\\/]libxml2\.ts$/.test(id)) return null
      const { output } = await build({
        input: (await this.resolve('libxml2-wasm', id)).id,
        platform: 'neutral',
        write: false,
        logLevel: 'silent',
        output: { format: 'esm', comments: false },
      })
      const body = replaceOnce(
        replaceOnce(output[0].code, /await \(\(m\) => import\(m\)\)\("node:module"\)/, 'nodeModule'),
        /^export \{(.*)\};\s*$/m,
        (_, names) => `return {${names.replace(/([\w$]+) as (\w+)/g, '$2: $1')}};`,
      )
      return {
        code: `import * as nodeModule from 'node:module'\nexport async function loadLibxml2() {\n${body}\n}`,
        moduleType: 'js',
      }
    },
  }
}

function replaceOnce(code, pattern, replacement) {
  if (!pattern.test(code)) throw new Error(`libxml2-wasm has changed: it no longer holds ${pattern}`)
  return code.replace(pattern, replacement)
}

/** webpack would try to bundle libxml2-wasm's `node:module`, and would write the project's path for its own URL. */
export function libxml2ForPages() {
  const nodeImport = /await \(\(m\)=>import\(m\)\)\("node:module"\)/
  return {
    name: 'libxml2-for-pages',
    transform: (code, id) =>
      id.includes('libxml2raw')
        ? replaceOnce(code, nodeImport, '{}').replaceAll('import.meta.url', 'location.href')
        : null,
  }
}
