import { afterEach, beforeAll, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest'
import { launchChromium } from '../support/chromium'
import { createConsumer, type Consumer } from '../support/consumer'
import { watching } from '../support/process'
import { freePort, startServer } from '../support/server'

const QUIET = {
  NUXT_TELEMETRY_DISABLED: '1',
  ASTRO_TELEMETRY_DISABLED: '1',
  ASTRO_DISABLE_UPDATE_CHECK: 'true',
  WRANGLER_SEND_METRICS: 'false',
  WRANGLER_HIDE_BANNER: 'true',
  CLOUDFLARE_CF_FETCH_ENABLED: 'false',
}

let api: Awaited<ReturnType<typeof startServer>>
beforeEach(async () => void (api = await startServer()))
afterEach(() => expect(api.seen).toEqual([]))

const projectOf = (name: string, packages: string) =>
  createConsumer({
    from: ['common', name].map((folder) => `fixtures/frameworks/${folder}`),
    node: 24,
    packages: packages.split(' '),
  })

async function serve(project: Consumer, command: string) {
  const port = await freePort()
  const url = `http://localhost:${port}/`
  const { prints } = watching(
    project.start(`mockweave run mocks.yml -- ${command} --port ${port}`, { ...QUIET, API: api.url }),
  )
  await vi.waitFor(() => fetch(url), { timeout: 90_000, interval: 300 })
  return { url, prints }
}

/** Opens the dev page, and waits until it shows what it has fetched. */
async function open(project: Consumer, command: string) {
  const { url } = await serve(project, command)
  const browser = await launchChromium()
  onTestFinished(() => browser.close())
  const page = await browser.newPage()
  const reports: string[] = []
  page.on(
    'console',
    (message) =>
      /No mock matched|mockweave/.test(message.text()) && message.type() === 'error' && reports.push(message.text()),
  )
  await page.goto(url, { timeout: 90_000 })
  await page.locator('#page', { hasText: 'Ada' }).waitFor({ timeout: 90_000 })
  return { page, reports }
}

describe('Nuxt', () => {
  let project: Consumer
  beforeAll(async () => {
    project = await projectOf('nuxt', 'nuxt@4 @nuxt/test-utils@4 @vue/test-utils@2 vitest@4 happy-dom@20')
  })

  test('the dev page and its server are mocked', async () => {
    const { page, reports } = await open(project, 'nuxt dev')
    expect([await page.textContent('#server'), reports]).toEqual(['Ada', []])
  })

  test('a relative $fetch reaches the mocks under @nuxt/test-utils', async () => {
    expect(await project.succeed('vitest run', QUIET)).toContain('1 passed')
  })
})

test("SvelteKit's dev page and its server are mocked", async () => {
  const project = await projectOf('sveltekit', '@sveltejs/kit@3 @sveltejs/vite-plugin-svelte svelte@5 vite@8')
  const { page, reports } = await open(project, 'vite dev')
  expect([await page.textContent('#server'), reports]).toEqual(['Ada', []])
})

test("Astro's dev page and its server are mocked, and its router fetches the next page", async () => {
  const { page, reports } = await open(await projectOf('astro', 'astro@7'), 'astro dev')
  expect(await page.textContent('#server')).toBe('Ada')
  await page.evaluate(() => Object.assign(window, { isFirstDocument: true }))
  await page.click('a')
  await page.getByRole('heading', { name: 'The next page' }).waitFor()
  expect([await page.evaluate(() => 'isFirstDocument' in window), reports]).toEqual([true, []])
})

test("Rsbuild's lazy compilation is not an unmatched request", async () => {
  const project = await projectOf('rsbuild', '@rsbuild/core@2')
  await project.succeed('mockweave init --worker public')
  project.write('public/mocks.yml', project.read('mocks.yml'))
  expect((await open(project, 'rsbuild dev')).reports).toEqual([])
})

describe('Cloudflare', () => {
  let project: Consumer
  beforeAll(async () => void (project = await projectOf('cloudflare', '@cloudflare/vitest-plugin wrangler@4 vitest@4')))

  test('loadMocks works in the Vitest pool', async () => {
    expect(await project.succeed('vitest run', QUIET)).toContain('1 passed')
  })

  test('wrangler dev starts, with a warning that its Worker is out of reach', async () => {
    const { url, prints } = await serve(project, 'wrangler dev')
    await prints(/starts workerd, which cannot load the mocks/)
    expect(await (await fetch(`${url}own`)).text()).toBe('own')
  })
})
