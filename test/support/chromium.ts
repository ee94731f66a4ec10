import { chromium } from '@playwright/test'
import { findChromium } from './find-chromium.mjs'

export function chromiumPath(): string {
  const found = findChromium()
  if (!found) throw new Error('These tests need Chromium: run "npm test" once, put it on PATH, or set CHROMIUM_PATH')
  return found
}

export const launchChromium = () => chromium.launch({ executablePath: chromiumPath() })
