import fs from 'node:fs'
import path from 'node:path'
import { expect as expectSoon, type Browser } from '@playwright/test'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { launchChromium } from '../support/chromium'
import { createConsumer, type Consumer } from '../support/consumer'
import { serving } from '../support/process'
import { freePort } from '../support/server'
import { openStorybook } from '../support/storybook'

let project: Consumer
let browser: Browser
beforeAll(async () => {
  project = await createConsumer({ from: ['examples/plants', 'fixtures/storybook'], node: 24 })
  browser = await launchChromium()
})
afterAll(() => browser?.close())

test.for([
  ['jsdom', 6],
  ['browser', 6],
  ['stories', 12],
] as const)('Vitest runs the project %s', async ([name, count]) => {
  expect(await project.succeed(`vitest run --project ${name}`)).toContain(`${count} passed (${count})`)
})

test('in browser mode too, a swallowed unmatched request fails its test', async () => {
  project.write(
    'src/unmatched.test.tsx',
    `import { setupMockServer } from 'mockweave'
     import { expect, test } from 'vitest'
     const mocks = setupMockServer('mocks.yml')
     test('swallows', () => fetch('/api/plant').catch(() => {}))
     test('is clean', () => expect(mocks).not.toHaveReceived('GET /plant'))`,
  )
  onTestFinished(() => fs.rmSync(path.join(project.folder, 'src/unmatched.test.tsx')))
  const { output } = await project.run('vitest run --project browser unmatched')
  expect(output).toMatch(/No mock matched GET \S+\/api\/plant\n\nClosest: mocks.yml:4 {2}GET \/plants/)
  expect(output).toContain('1 failed | 1 passed')
})

test('Playwright passes against a production build, which holds no trace of the mocks', async () => {
  expect(await project.succeed('playwright test', { PORT: String(await freePort()) })).toContain('4 passed')
  const built = fs.readdirSync(path.join(project.folder, 'dist'), { recursive: true, encoding: 'utf8' })
  expect(built.filter((name) => /mock/i.test(name))).toEqual([])
  expect(
    built
      .filter((name) => name.endsWith('.js'))
      .map((name) => project.read(`dist/${name}`))
      .join(),
  ).not.toMatch(/mockweave|mockServiceWorker/i)
})

test("the dev page's inspector switches scenarios, and the choice survives a reload and travels as a URL", async () => {
  const { url } = await serving(project.start('vite --port 0 --host 127.0.0.1'))
  const [page, other] = [await browser.newPage(), await browser.newPage()]
  onTestFinished(async () => void (await Promise.all([page.close(), other.close()])))
  await page.goto(`${url}/?own=a%20b`)
  await page.getByText('Monstera').waitFor()
  await page.addStyleTag({ content: '* { color: rgb(1, 2, 3) !important; font-size: 40px !important }' })
  await page.getByRole('button', { name: 'mockweave' }).press('Enter')
  const row = page.getByRole('option')
  await expectSoon(row).toHaveText([/200GET\/api\/plantsmocks.yml:4/])
  await expectSoon(row).toHaveCSS('font-size', '12px')
  await page.getByRole('button', { name: 'empty' }).click()
  await expectSoon(page).toHaveURL(`${url}/?own=a%20b&mockweave-scenario=empty`)
  await other.goto(page.url())
  await page.goto(url)
  for (const each of [page, other]) await each.getByText('No plants yet').waitFor()

  await page.getByRole('button', { name: 'Reset' }).press('Enter')
  await page.keyboard.press('Escape')
  await expectSoon(page.getByRole('button', { name: 'mockweave' })).toBeFocused()
  await page.reload()
  await page.getByText('Monstera').waitFor()
})

test('a sign-in on the dev page outlasts a reload', async () => {
  const { url } = await serving(project.start('vite --port 0 --host 127.0.0.1'))
  const page = await browser.newPage()
  onTestFinished(() => page.close())
  await page.goto(`${url}/#club`)
  await page.getByLabel('Email').fill('ada@club.test')
  await page.getByLabel('Password').fill('fern')
  await page.getByRole('button', { name: 'Sign in' }).click()
  await page.getByText('Page 1 of 2').waitFor()
  await page.reload()
  await expectSoon(page.getByText('Signed in as Ada, chair')).toBeVisible()
})

describe('the static Storybook, under a sub-path', () => {
  beforeAll(() => project.succeed('storybook build --quiet --disable-telemetry'))

  const open = (query: string) => openStorybook(browser, project.folder, query)

  test('each story has its own mocks and state, and leaves none to the next', async () => {
    const { show, shown } = await open('id=plants--watering')
    await shown().toMatch(/BasilKitchenWatered/)
    for (const [story, text] of [
      ['plants--empty', /No plants yet/],
      ['plants--slow', /Looking for/],
      ['plants--failed', /answered 500/],
      ['plants--loaded', /BasilKitchenWater🌸/],
      ['layers--story', /Monstera, story, kept/],
      ['layers--component', /Monstera, component, kept/],
    ] as const) {
      await show(story)
      await shown().toMatch(text)
    }
  })

  test("the panel shows a story's requests, and starts it afresh in another scenario", async () => {
    const { page } = await openStorybook(
      browser,
      project.folder,
      'path=/story/plants--empty&addonPanel=mockweave/panel',
      'index.html',
    )
    const story = page.frameLocator('#storybook-preview-iframe').locator('#storybook-root')
    const panel = page.getByRole('region', { name: 'mockweave inspector' })
    const shows = (text) => expectSoon(story).toContainText(text, { timeout: 20_000 })
    await shows('No plants yet')
    await expectSoon(panel.getByRole('option')).toHaveText([/200GET\/api\/plantsmocks.yml:4/], { timeout: 20_000 })
    await panel.getByRole('button', { name: 'failed' }).click()
    await shows('answered 500')
    await expectSoon(panel.getByRole('option')).toHaveText([/500GET/])
    await panel.getByRole('button', { name: 'Reset' }).click()
    await shows('No plants yet')
  })

  test('a docs page shows different answers for one URL side by side', async () => {
    const { page } = await open('id=plants--docs&viewMode=docs')
    await page.getByText('Monstera').first().waitFor()
    for (const [story, text] of Object.entries({
      empty: 'No plants yet',
      failed: 'answered 500',
      slow: 'Looking for',
    })) {
      const frame = page.locator(`#iframe--plants--${story}`)
      await frame.scrollIntoViewIfNeeded()
      await expect
        .poll(() => frame.contentFrame().locator('#storybook-root').textContent(), { timeout: 20_000 })
        .toContain(text)
    }
  })
})

test('a Storybook built with webpack reads paths, and keeps its levels apart', async () => {
  const packages = ['storybook@11', '@storybook/react-webpack5@11', 'react@19', 'react-dom@19']
  const { folder, succeed } = await createConsumer({ from: ['fixtures/storybook-webpack'], node: 24, packages })
  await succeed('storybook build --quiet --disable-telemetry')
  const { show, shown } = await openStorybook(browser, folder, 'id=layers--component')
  await shown().toBe('preview, component, valid')
  for (const [story, level] of Object.entries({ folder: 'folder', unrelated: 'component', imported: 'imported' })) {
    await show(`layers--${story}`)
    await shown().toBe(`preview, ${level}, valid`)
  }
})
