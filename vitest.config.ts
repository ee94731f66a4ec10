import { defineConfig } from 'vitest/config'
import { fromSource } from './test/support/from-source.ts'

export default defineConfig({
  test: {
    // Vitest would leave one of two cores idle, and these tests mostly wait for other processes.
    maxWorkers: '100%',
    coverage: { include: ['src/**/*.{ts,tsx}'], reporter: ['text-summary', 'html'] },
    projects: [
      {
        plugins: [fromSource()],
        test: {
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: ['test/built/**', 'test/e2e/**'],
          testTimeout: 30_000,
        },
      },
      {
        // The command line, other processes and the package's own files.
        test: {
          name: 'built',
          include: ['test/built/**/*.test.ts'],
          globalSetup: 'test/support/build.ts',
          testTimeout: 60_000,
        },
      },
      { test: { name: 'example', include: ['examples/shop/*.test.ts'] } },
      {
        // These install the packed package in an empty folder, and drive real runners and a real browser.
        test: {
          name: 'e2e',
          include: ['test/e2e/**/*.test.ts'],
          globalSetup: ['test/support/build.ts', 'test/e2e/pack.ts'],
          testTimeout: 600_000,
          hookTimeout: 900_000,
        },
      },
    ],
  },
})
