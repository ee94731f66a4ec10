import { expect, test } from 'mockweave/playwright'

test.use({ mockSource: 'mocks.yml' })

test('a newcomer joins a team, stays signed in, and signs out', async ({ page }) => {
  await page.goto('/#club')
  await page.getByRole('button', { name: 'I am new here' }).click()
  await page.getByLabel('Email').fill('di@club.test')
  await page.getByLabel('Password').fill('rose')
  await page.getByLabel('Your name').fill('Di')
  await page.getByRole('combobox').selectOption('Cactus circle')
  await page.getByRole('button', { name: 'Register' }).click()
  await expect(page.getByRole('listitem')).toHaveText(['Repotting without glovesby Cy'])

  await page.reload()
  await page.getByRole('button', { name: 'Sign out' }).click()
  await expect(page.getByRole('button', { name: 'Sign in' })).toBeVisible()
})

test('a member posts a topic for the team', async ({ page, mocks }) => {
  await mocks.signIn({ id: 2 })
  await page.goto('/#club')
  await page.getByLabel('A new topic').fill('Spare pots')
  await page.getByRole('button', { name: 'Post' }).click()

  await expect(page.getByRole('listitem').first()).toHaveText('Spare potsby Bo')
  expect(mocks.collection('topics').all({ title: 'Spare pots' })).toMatchObject([{ teamId: 1, authorId: 2 }])
})
