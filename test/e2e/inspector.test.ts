import type { Browser, Page } from '@playwright/test'
import { expect as expectSoon } from '@playwright/test'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { cliIn } from '../built/cli/cli'
import { launchChromium } from '../support/chromium'

let browser: Browser
beforeAll(async () => void (browser = await launchChromium()))
afterAll(() => browser?.close())

const MOCKS = `state: { plan: free }
mapping:
  - request: POST /login
    response: { json: { access_token: a1b2c3d4e5f6, name: Ada } }
  - request: GET /things/:id
scenarios:
  paid: { state: { plan: paid } }
`

async function open() {
  const cli = cliIn({ 'mocks.yml': MOCKS })
  const { url } = await cli.serve('serve mocks.yml -p 0 --inspector --watch')
  const page = await browser.newPage()
  onTestFinished(() => page.close())
  await page.goto(`${url}/__mockweave`)
  return { ...cli, url, page }
}
const detailOf = (page: Page) => page.getByRole('article')

test('the page of serve shows requests as text, without secrets, and works by keyboard', async () => {
  const { url, page, write } = await open()
  const markup = '<img src=x onerror="document.title=1">'
  await fetch(`${url}/login`, { method: 'POST', body: '{"password":"hunter2"}' })
  await fetch(`${url}/thing/1?q=${markup}`, { method: 'POST', body: markup, headers: { 'x-note': markup } })
  await expectSoon(page.getByRole('option')).toHaveText([/no mock.*POST.*\/thing\/1/, /200POST\/loginmocks.yml:3/])

  await page.getByRole('listbox').press('ArrowDown')
  await expectSoon(detailOf(page)).toContainText('Closest: mocks.yml')
  await expectSoon(detailOf(page).locator('pre').last()).toHaveText(markup)
  expect([await page.locator('img').count(), await page.title()]).toEqual([0, 'mockweave'])
  const suggestion = await detailOf(page).locator('pre').nth(1).textContent()
  await page.keyboard.press('ArrowDown')
  await expectSoon(detailOf(page)).toContainText('"name": "Ada"')
  expect(await detailOf(page).textContent()).not.toMatch(/hunter2|c3d4/)

  await page.getByRole('button', { name: 'paid' }).press('Enter')
  await page.getByRole('button', { name: 'State' }).press('Space')
  await expectSoon(page.getByLabel('State')).toContainText('"plan": "paid"')
  write('mocks.yml', MOCKS.replace('mapping:\n', `mapping:\n${suggestion.replace(/^(?=.)/gm, '  ')}`))
  await expect
    .poll(async () => (await fetch(`${url}/thing/1`, { method: 'POST' })).status, { timeout: 10_000 })
    .toBe(200)
  await expectSoon(page.getByRole('button', { name: 'paid' })).toHaveAttribute('aria-pressed', 'true')
  await page.getByRole('button', { name: 'Reset' }).click()
  await expectSoon(page.getByLabel('State')).toContainText('"plan": "free"')
})

test('of 10,000 requests it draws a hundred, and the filter finds the first', async () => {
  const { url, page } = await open()
  for (let start = 0; start < 10_000; start += 50)
    await Promise.all(
      Array.from({ length: 50 }, (_, index) =>
        fetch(`${url}/things/n${start + index}n`).then((response) => response.text()),
      ),
    )
  await expectSoon(page.getByRole('button', { name: 'Requests' })).toContainText('10,000')
  await expectSoon(page.getByRole('option')).toHaveCount(100)
  await page.getByRole('searchbox').fill('n0n')
  await expectSoon(page.getByRole('option')).toHaveText([/\/things\/n0n/], { timeout: 20_000 })
})
