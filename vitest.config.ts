import { defineConfig } from 'vitest/config'
import { fromSource } from './test/support/from-source.ts'

const installed = (name: string) => ({
  test: {
    name,
    include: [`test/${name}/**/*.test.ts`],
    globalSetup: ['test/support/build.ts', 'test/support/pack.ts'],
    testTimeout: 600_000,
    hookTimeout: 900_000,
  },
})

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
          exclude: ['test/built/**', 'test/e2e/**', 'test/compat/**'],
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
      // These install the packed package in an empty folder, and drive real runners and a real browser.
      installed('e2e'),
      // The same with many versions and with whole frameworks, which takes long.
      installed('compat'),
    ],
  },
})
