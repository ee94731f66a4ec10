import fs from 'node:fs'
import ts from 'typescript'
import { expect, test } from 'vitest'

const { exports } = JSON.parse(fs.readFileSync('package.json', 'utf8'))
const entries = Object.entries(exports).flatMap(([name, target]) => {
  const types = /\.\/dist\/types\/entries\/[\w-]+\.d\.mts/.exec(JSON.stringify(target))?.[0]
  return types ? [{ name, types }] : []
})

// What is in this snapshot is promised to users: a changed or missing line there is a break, unless it only widens.
test('the public exports and their types', async () => {
  const program = ts.createProgram(
    entries.map(({ types }) => types),
    { module: ts.ModuleKind.Node16, skipLibCheck: true, types: [] },
  )
  const checker = program.getTypeChecker()
  const printer = ts.createPrinter({ removeComments: true })
  const declarations = new Map<ts.Node, string>()

  const collect = (symbol: ts.Symbol) => {
    const target = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol
    for (const node of target.declarations ?? []) {
      const file = node.getSourceFile()
      const isOurs = /(^|\/)dist\/types\//.test(file.fileName) && !file.fileName.includes('node_modules')
      if (
        !isOurs ||
        ts.isSourceFile(node) ||
        declarations.has(node) ||
        !(ts.isSourceFile(node.parent) || ts.isVariableDeclaration(node))
      )
        continue
      declarations.set(node, printer.printNode(ts.EmitHint.Unspecified, node, file).replace(/^(export |declare )+/, ''))
      const visit = (child: ts.Node) => {
        const used = ts.isIdentifier(child) && checker.getSymbolAtLocation(child)
        if (used) collect(used)
        ts.forEachChild(child, visit)
      }
      ts.forEachChild(node, visit)
    }
  }
  const names = entries.map(({ name, types }) => {
    const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(types)!)!)
    symbols.forEach(collect)
    return `${name.replace('.', 'mockweave')}: ${symbols
      .map((symbol) => symbol.name)
      .sort()
      .join(', ')}`
  })
  await expect(`${[...names, '', ...[...declarations.values()].sort()].join('\n')}\n`).toMatchFileSnapshot(
    'public-api.snapshot.txt',
  )
})

test('import, require and a bundler get the same names', async () => {
  const fromBrowserBuild = /export\s*\{([^}]*)\};?\s*$/
    .exec(fs.readFileSync('dist/browser/index.js', 'utf8'))![1]
    .match(/\w+(?=,|$)/g)!
  const names = Object.keys(await import('mockweave')).sort()
  expect(Object.keys(require('mockweave')).sort()).toEqual(names)
  expect(fromBrowserBuild.sort()).toEqual(names)
})
