import { expect, test } from 'mockweave/playwright'

test.use({ mockSource: 'mocks.yml' })

test('a watered plant stays watered', async ({ page, mocks }) => {
  await page.goto('/')
  await page.getByLabel('Water Basil').click()
  await expect(mocks).toHaveReceived({ method: 'PATCH', path: '/plants/3', json: { thirsty: false } })

  await page.reload()
  await expect(page.getByRole('listitem').filter({ hasText: 'Basil' })).toContainText('Watered')
})

test('shows an outage', async ({ page, mocks }) => {
  mocks.scenario('failed')
  await page.goto('/')
  await expect(page.getByRole('alert')).toBeVisible()
})
