import type { Meta, StoryObj } from '@storybook/react-vite'
import { expect, waitFor } from 'storybook/test'
import { Plants } from './Plants'

export default { title: 'Plants', component: Plants, tags: ['autodocs'] } satisfies Meta

export const Loaded: StoryObj = {}

export const Empty: StoryObj = {
  parameters: { mockOptions: { scenario: 'empty' } },
}

export const Failed: StoryObj = {
  parameters: { mockOptions: { scenario: 'failed' } },
}

export const Slow: StoryObj = {
  parameters: { mockOptions: { scenario: 'slow' } },
}

export const OnePlant: StoryObj = {
  tags: ['!autodocs'],
  parameters: { mocks: { resource: '/plants', data: [{ id: 1, name: 'Fern', room: 'Hall', icon: '🌿' }] } },
}

export const Watering: StoryObj = {
  tags: ['!autodocs'],
  play: async ({ canvas, userEvent, mocks }) => {
    await userEvent.click(await canvas.findByLabelText('Water Basil'))
    await waitFor(() => expect(mocks.requests('PATCH /plants/3')).toHaveLength(1))
  },
}
