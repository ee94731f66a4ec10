import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'

const INSTALLED = path.join(import.meta.dirname, 'node_modules/mockweave/dist')

/** Builds an earlier commit. Returns a function that makes a measurement run on that build in place of the installed one. */
export function buildBaseline(commit) {
  const root = path.dirname(import.meta.dirname)
  const checkout = fs.mkdtempSync(path.join(os.tmpdir(), 'mockweave-baseline-'))
  execFileSync('tar', ['-x', '-C', checkout], {
    input: execFileSync('git', ['archive', commit], { cwd: root, maxBuffer: Infinity }),
  })
  execFileSync('npm', ['ci', '--silent'], { cwd: checkout })
  const [theirs, ours] = [`${INSTALLED}-baseline`, `${INSTALLED}-ours`]
  fs.rmSync(theirs, { recursive: true, force: true })
  fs.cpSync(path.join(checkout, 'dist'), theirs, { recursive: true })
  fs.rmSync(checkout, { recursive: true })
  return (take) => () => {
    fs.renameSync(INSTALLED, ours)
    fs.renameSync(theirs, INSTALLED)
    try {
      return take()
    } finally {
      fs.renameSync(INSTALLED, theirs)
      fs.renameSync(ours, INSTALLED)
    }
  }
}
