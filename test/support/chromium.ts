import fs from 'node:fs'
import path from 'node:path'
import { chromium } from '@playwright/test'

export function chromiumPath() {
  const names = ['chromium', 'chromium-browser', 'google-chrome']
  const onPath = (process.env.PATH ?? '')
    .split(path.delimiter)
    .flatMap((folder) => names.map((name) => path.join(folder, name)))
  const found = process.env.CHROMIUM_PATH ?? onPath.find((candidate) => fs.existsSync(candidate))
  if (!found) throw new Error('These tests need Chromium: put it on PATH, or set CHROMIUM_PATH')
  return found
}

export const launchChromium = () => chromium.launch({ executablePath: chromiumPath() })
