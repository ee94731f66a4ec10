import type { Meta, StoryObj } from '@storybook/react-vite'
import { expect, waitFor } from 'storybook/test'
import { Plants } from './Plants'

export default { title: 'Plants', component: Plants, tags: ['autodocs'] } satisfies Meta

export const Loaded: StoryObj = {}

export const Empty: StoryObj = {
  parameters: { mocks: { request: 'GET /plants', response: { json: [] } } },
}

export const Failed: StoryObj = {
  parameters: { mocks: { request: 'GET /plants', response: { status: 500 } } },
}

export const Slow: StoryObj = {
  parameters: { mocks: { request: 'GET /plants', response: { json: [], delay: '1m' } } },
}

export const Watering: StoryObj = {
  tags: ['!autodocs'],
  play: async ({ canvas, userEvent, mocks }) => {
    await userEvent.click(await canvas.findByLabelText('Water Basil'))
    await waitFor(() => expect(mocks.requests('PATCH /plants/3')).toHaveLength(1))
  },
}
