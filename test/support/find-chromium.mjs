import fs from 'node:fs'
import path from 'node:path'
import { chromium } from '@playwright/test'

const NAMES = ['chromium', 'chromium-browser', 'google-chrome']

/** The one that CHROMIUM_PATH names, else one on PATH, else Playwright's own. */
export function findChromium() {
  const onPath = (process.env.PATH ?? '')
    .split(path.delimiter)
    .flatMap((folder) => NAMES.map((name) => path.join(folder, name)))
  return (
    process.env.CHROMIUM_PATH ?? [...onPath, chromium.executablePath()].find((candidate) => fs.existsSync(candidate))
  )
}
