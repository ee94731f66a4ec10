import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    projects: [
      { test: { name: 'example', include: ['examples/shop/*.test.ts'] } },
      { test: { name: 'unit', include: ['test/**/*.test.ts'], exclude: ['test/e2e/**'], testTimeout: 30_000 } },
      {
        // These install the packed package in an empty folder, and drive real runners and a real browser.
        test: {
          name: 'e2e',
          include: ['test/e2e/**/*.test.ts'],
          globalSetup: 'test/e2e/pack.ts',
          testTimeout: 600_000,
          hookTimeout: 900_000,
        },
      },
    ],
  },
})
