import { storybookTest } from '@storybook/addon-vitest/vitest-plugin'
import { playwright } from '@vitest/browser-playwright'
import { mockweave } from 'mockweave/vite'
import { defineConfig } from 'vitest/config'

const browser = () => ({
  enabled: true,
  headless: true,
  provider: playwright({ launchOptions: { executablePath: process.env.CHROMIUM_PATH } }),
  instances: [{ browser: 'chromium' as const }],
})

export default defineConfig({
  test: {
    projects: [
      // The same test file runs in jsdom and in a real browser.
      { test: { name: 'jsdom', include: ['src/**/*.test.tsx'], environment: 'jsdom' } },
      { plugins: [mockweave()], test: { name: 'browser', include: ['src/**/*.test.tsx'], browser: browser() } },
      { plugins: [storybookTest()], test: { name: 'stories', browser: browser() } },
    ],
  },
})
