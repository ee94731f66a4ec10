import { execFileSync } from 'node:child_process'

/** Builds dist, once for all the projects of a run. */
export default function build() {
  globalThis[Symbol.for('mockweave.built')] ??= execFileSync(process.execPath, ['scripts/build.mjs'])
}
