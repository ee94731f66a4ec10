import { cleanup, fireEvent, render, screen } from '@testing-library/react'
import { setupMockServer } from 'mockweave'
import { afterEach, expect, test } from 'vitest'
import { Club } from './Club'

const mocks = setupMockServer('mocks.yml')
afterEach(cleanup)

const click = async (name: string) => fireEvent.click(await screen.findByRole('button', { name }))

async function fill(values: Record<string, string>) {
  for (const [label, value] of Object.entries(values))
    fireEvent.change(await screen.findByLabelText(label), { target: { value } })
}

test('signs in, but not with a wrong password', async () => {
  render(<Club />)
  await fill({ Email: 'bo@club.test', Password: 'fern' })
  await click('Sign in')
  expect((await screen.findByRole('alert')).textContent).toContain('password is wrong')

  await fill({ Password: 'moss' })
  await click('Sign in')
  // The first sign-in on a machine has to make the signing key.
  expect(await screen.findByText('Signed in as Bo, member', {}, { timeout: 4000 })).toBeDefined()
})

test('makes the founder of a team its chair', async () => {
  render(<Club />)
  await click('I am new here')
  await fill({ Email: 'di@club.test', Password: 'rose', 'Your name': 'Di', 'Name of the new team': 'Roses' })
  await click('Register')

  await screen.findByText('No topics here.')
  expect(mocks.collection('teams').get(3)).toEqual({ id: 3, name: 'Roses' })
  expect(mocks.collection('members').all({ name: 'Di' })).toMatchObject([{ teamId: 3, role: 'chair' }])
})

test("pages the topics of the member's own team", async () => {
  await mocks.signIn({ name: 'Bo' })
  render(<Club />)
  await screen.findByText('Page 1 of 2')
  await click('Older')

  await screen.findByText('Seed swap in March')
  expect(screen.queryByText('Repotting without gloves')).toBeNull()
  expect(screen.queryByText('Delete')).toBeNull()
})

test('shows each comment with its author', async () => {
  mocks.collection('comments').add({ topicId: 2, teamId: 1, authorId: 1, text: 'Water it less.' })
  await mocks.signIn({ name: 'Bo' })
  render(<Club />)
  await click('Yellow leaves on basil')
  await fill({ 'Your comment': 'Thank you!' })
  await click('Comment')

  await screen.findByText('Thank you!')
  const shown = screen.getAllByRole('listitem').map(({ textContent }) => textContent)
  expect(shown).toEqual(['Water it less.by Ada', 'Thank you!by BoWithdraw'])
})
