import { defineConfig } from '@playwright/test'

const port = process.env.PORT ?? 3000

export default defineConfig({
  fullyParallel: true,
  use: {
    baseURL: `http://localhost:${port}`,
    mockSource: 'mocks.yml',
    launchOptions: { executablePath: process.env.CHROMIUM_PATH },
  },
  webServer: {
    command: 'mockweave run mocks.yml -- next dev',
    url: `http://localhost:${port}`,
    reuseExistingServer: true,
  },
})
