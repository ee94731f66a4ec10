import type { Meta, StoryContext, StoryObj } from '@storybook/react-vite'
import { expect, waitFor } from 'storybook/test'
import { Club } from './Club'

export default { title: 'Club', component: Club } satisfies Meta

const signedInAs =
  (name: string) =>
  async ({ mocks }: StoryContext) =>
    void (await mocks.signIn({ name }))

export const SignedOut: StoryObj = {}

export const Member: StoryObj = { beforeEach: signedInAs('Bo') }

export const NoTopics: StoryObj = {
  parameters: { mockOptions: { scenario: 'empty' } },
  beforeEach: signedInAs('Bo'),
  play: async ({ canvas }) => void (await canvas.findByText('No topics here.')),
}

export const ChairDeletesATopic: StoryObj = {
  beforeEach: signedInAs('Ada'),
  play: async ({ canvas, userEvent, mocks }) => {
    await userEvent.click(await canvas.findByLabelText('Delete Yellow leaves on basil'))
    await waitFor(() => expect(mocks.collection('topics').get(2)).toBeUndefined())
  },
}
