import type { StorybookConfig } from '@storybook/react-vite'

export default {
  framework: '@storybook/react-vite',
  stories: ['../src/**/*.stories.tsx'],
  addons: ['mockweave/storybook', '@storybook/addon-docs', '@storybook/addon-vitest'],
  core: { disableTelemetry: true },
} satisfies StorybookConfig
