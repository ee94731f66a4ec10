// Fails on what patches, merges and editors leave behind, and on files that belong in a folder further down.
import { execFileSync } from 'node:child_process'

const RULES = [
  [/\.(orig|rej|bak|old|tmp|sw[op]|log|tgz)$|~$|(^|\/)(\.DS_Store|#.*#)$/, 'is a leftover: delete it'],
  [
    /^src\/((hosts|integrations)\/)?[^/]+$|^src\/features\/(?!index\.ts)[^/]+$/,
    'belongs in one of the folders of docs/architecture.md',
  ],
]

const files = execFileSync('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], {
  encoding: 'utf8',
})
for (const file of files.split('\0')) {
  const [, complaint] = RULES.find(([pattern]) => pattern.test(file)) ?? []
  if (!complaint) continue
  console.error(`${file} ${complaint}`)
  process.exitCode = 1
}
