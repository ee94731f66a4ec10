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

/** Writes the declarations that the entries reach, and no others. */
export function buildTypes(program, entries, folder) {
  const written = new Set()

  const write = (source) => {
    if (written.has(source)) return
    written.add(source)
    program.emit(program.getSourceFile(source), (_, text) => {
      const target = path.join(folder, path.relative('src', source).replace(/\.ts$/, '.d.ts'))
      fs.mkdirSync(path.dirname(target), { recursive: true })
      fs.writeFileSync(target, text)
      for (const { fileName } of ts
        .preProcessFile(text)
        .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))) {
        const base = path.posix.join(path.posix.dirname(source), fileName)
        write(fs.existsSync(`${base}.ts`) ? `${base}.ts` : `${base}/index.ts`)
      }
    })
  }

  for (const [name, source] of Object.entries(entries)) {
    write(source)
    const hasDefault = /^export (default|.* as default)/m.test(fs.readFileSync(source, 'utf8'))
    const defaultExport = `import entry from './${name}.js'\ndeclare const _default: typeof entry.default\nexport default _default\n`
    fs.writeFileSync(
      path.join(folder, 'entries', `${name}.d.mts`),
      `export * from './${name}.js'\n${hasDefault ? defaultExport : ''}`,
    )
  }
  // As CommonJS, the declarations may import each other without file extensions.
  fs.writeFileSync(path.join(folder, 'package.json'), '{ "type": "commonjs" }\n')
}
