// Gives the tests a Chromium if they find none: Debian's where this may install packages, and else Playwright's own.
import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import { findChromium } from '../test/support/find-chromium.mjs'

const run = (command, ...args) =>
  execFileSync(command, args, { stdio: 'inherit', env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' } })

if (!findChromium()) {
  if (process.getuid?.() === 0 && fs.existsSync('/etc/debian_version')) {
    run('apt-get', 'update', '-qq')
    run('apt-get', 'install', '-y', '-qq', 'chromium')
  } else run(process.execPath, 'node_modules/@playwright/test/cli.js', 'install', 'chromium')
}
