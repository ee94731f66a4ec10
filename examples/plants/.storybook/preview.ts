export default {
  parameters: { mocks: 'mocks.yml' },
}
