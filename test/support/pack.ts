import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import type { TestProject } from 'vitest/node'

declare module 'vitest' {
  interface ProvidedContext {
    scratch: string
    tarball: string
  }
}

/** Packs what `npm run build` has built, and installs the versions of Node that the tests run on. */
export default function pack(project: TestProject) {
  const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'mockweave-e2e-')))
  const manifest = JSON.parse(fs.readFileSync('package.json', 'utf8'))
  // From a copy without scripts: `prepare` would build again while other tests use dist.
  const staged = path.join(scratch, 'package')
  for (const name of [...manifest.files, 'README.md', 'LICENSE'])
    fs.cpSync(name, path.join(staged, name), { recursive: true })
  fs.writeFileSync(path.join(staged, 'package.json'), JSON.stringify({ ...manifest, scripts: {} }))
  const tarball = execFileSync('npm', ['pack', '--silent'], { cwd: staged, encoding: 'utf8' }).trim()

  for (const major of [20, 24]) {
    const cwd = path.join(scratch, `node${major}`)
    fs.mkdirSync(cwd)
    fs.writeFileSync(path.join(cwd, 'package.json'), '{}')
    execFileSync('npm', ['install', '--silent', '--prefer-offline', `node@${major}`], { cwd })
  }
  project.provide('scratch', scratch)
  project.provide('tarball', path.join(staged, tarball))
  return () => fs.promises.rm(scratch, { recursive: true, force: true })
}
