import fs from 'node:fs'
import path from 'node:path'

/** Writes the licence of every package that has code in `chunks`. */
export function writeNotices(chunks, target) {
  const folders = chunks
    .flatMap((chunk) => chunk.moduleIds ?? [])
    .map((id) => /^.*node_modules[/\\](@[^/\\]+[/\\])?[^/\\]+/.exec(id)?.[0])
    .filter(Boolean)
  const notices = [...new Set([...folders, path.resolve('node_modules/libxml2-wasm')])].map((folder) => {
    const { name, version, license } = JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8'))
    const files = fs.readdirSync(folder).filter((file) => /^licen[cs]e/i.test(file))
    const texts = files.map((file) => fs.readFileSync(path.join(folder, file), 'utf8').trim())
    return [`## ${name} ${version} (${license})`, ...texts].join('\n\n')
  })
  fs.writeFileSync(target, `# Packages inlined in mockweave\n\n${[...new Set(notices)].sort().join('\n\n')}\n`)
}
