import { cleanup, fireEvent, render, screen } from '@testing-library/react'
import { setupMockServer } from 'mockweave'
import { afterEach, expect, test } from 'vitest'
import { Plants } from './Plants'

const mocks = setupMockServer('mocks.yml')
afterEach(cleanup)

test('waters a plant', async () => {
  render(<Plants />)
  fireEvent.click(await screen.findByLabelText('Water Basil'))

  const request = await mocks.waitForRequest('PATCH /plants/3')
  expect(request.json).toEqual({ thirsty: false })
})

test('says when the server is down', async () => {
  mocks.scenario('failed')
  render(<Plants />)

  expect((await screen.findByRole('alert')).textContent).toContain('500')
})
