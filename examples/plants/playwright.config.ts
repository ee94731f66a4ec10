import { defineConfig } from '@playwright/test'

const port = Number(process.env.PORT ?? 4173)

export default defineConfig({
  testDir: 'e2e',
  use: { launchOptions: { executablePath: process.env.CHROMIUM_PATH } },
  // The production build, which holds no mocks: the fixture answers for it.
  webServer: { command: `npx vite build && npx vite preview --port ${port}`, port },
})
