import fs from 'node:fs'
import path from 'node:path'
import ts from 'typescript'

export function createProgram() {
  const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile)
  const { options, fileNames } = ts.parseJsonConfigFileContent(config, ts.sys, '.')
  return ts.createProgram(fileNames, {
    ...options,
    noEmit: false,
    declaration: true,
    emitDeclarationOnly: true,
    stripInternal: true,
  })
}

/**
 * Writes the declarations that the entries reach, and no others. Each comes as CommonJS and as an ES module, since
 * a peer such as MSW has other classes in each.
 */
export function buildTypes(program, entries, folder) {
  const written = new Set()

  const write = (source) => {
    if (written.has(source)) return
    written.add(source)
    program.emit(program.getSourceFile(source), (_, text) => {
      const target = path.join(folder, path.relative('src', source).replace(/\.ts$/, '.d.ts'))
      fs.mkdirSync(path.dirname(target), { recursive: true })
      let asModule = text
      const imports = ts.preProcessFile(text).importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
      for (const { fileName, pos } of imports.toReversed()) {
        const base = path.posix.join(path.posix.dirname(source), fileName)
        const index = fs.existsSync(`${base}.ts`) ? '' : '/index'
        const end = pos + 1 + fileName.length
        asModule = `${asModule.slice(0, end)}${index}.mjs${asModule.slice(end)}`
        write(`${base}${index}.ts`)
      }
      fs.writeFileSync(target.replace(/ts$/, 'mts'), asModule)
      // Vite is an ES module only.
      fs.writeFileSync(
        target,
        text.replace(/(import type .* from 'vite');/g, "$1 with { 'resolution-mode': 'import' };"),
      )
    })
  }

  Object.values(entries).forEach(write)
  // As CommonJS, the declarations may import each other without file extensions.
  fs.writeFileSync(path.join(folder, 'package.json'), '{ "type": "commonjs" }\n')
}
