import { expect, test } from 'mockweave/playwright'

const answer = (request, json) => ({ request, response: { json } })

for (let n = 1; n <= 20; n++) {
  test(`reader ${n} borrows a book`, async ({ page, mocks }) => {
    mocks.use(
      answer('GET /v1/books', [{ id: n, title: `Volume ${n}` }]),
      answer('GET /v1/opening-hours', `until ${n} o'clock`),
      answer('GET /v1/reader', { name: `reader ${n}` }),
      answer('GET /v1/news', `Issue ${n}`),
      answer('POST /v1/loans', { due: `day-${n}` }),
    )
    await page.goto('/')
    await expect(page.getByRole('heading')).toHaveText(`Hello reader ${n}. Issue ${n}`)
    await page.getByRole('button', { name: `Borrow Volume ${n}` }).click()

    await expect(page.getByText(`Due day-${n}`)).toBeVisible()
    await expect(page.getByText(`Open until ${n} o'clock`)).toBeVisible()
    await expect(mocks).toHaveReceived({ method: 'POST', path: '/v1/loans', json: { book: n } }, { times: 1 })
  })
}

test('a link moves on without loading the page', async ({ page }) => {
  await page.goto('/')
  await page.getByText('Hello Ada').evaluate(() => (window.isSamePage = true))
  await page.getByRole('link').click()
  await expect(page.getByRole('heading')).toHaveText('We are open 9 to 5')
  expect(await page.evaluate('window.isSamePage')).toBe(true)
})

test('the API route names the reader', async ({ request, mocks }) => {
  mocks.use(answer('GET /v1/reader', { name: 'Bo' }))
  expect(await (await request.get('/api/reader')).json()).toEqual({ name: 'Bo' })
})
