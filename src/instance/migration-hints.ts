const USE = "Write mocks.use({ request: 'GET /path', response: { json: ... } })."
const ASSERT = "Set the option strict: true, or write expect(mocks).toHaveReceived('GET /path')."
const STARTED = 'setupMockServer has started it already: remove the call.'
const RESET = 'Call mocks.reset(), which a test runner does for you.'

/** Methods of MSW and nock, and what to write for them. */
const MIGRATION_HINTS: Record<string, string> = {
  listen: `${STARTED} Its onUnhandledRequest is the option onUnmatched here.`,
  start: STARTED,
  stop: 'Call mocks.close().',
  resetHandlers: RESET,
  restoreHandlers: RESET,
  cleanAll: RESET,
  boundary: 'Write mocks.isolate(() => ...), which runs the function at once.',
  listHandlers: 'Use mocks.requests() to see which mock answered what.',
  ...Object.fromEntries(['get', 'post', 'put', 'patch', 'delete', 'intercept', 'reply'].map((name) => [name, USE])),
  ...Object.fromEntries(['done', 'isDone', 'pendingMocks'].map((name) => [name, ASSERT])),
  persist: 'A mapping answers every time unless it has "times": remove the call.',
}

const refusal = (name: string, remedy: string) => (): never => {
  throw new TypeError(`mocks.${name} is not a function of mockweave. ${remedy}`)
}

export function addMigrationHints(prototype: object): void {
  const add = (name: string, value: unknown): unknown =>
    Object.defineProperty(prototype, name, { value, configurable: true, writable: true })
  for (const [name, remedy] of Object.entries(MIGRATION_HINTS)) add(name, refusal(name, remedy))
  add('events', { on: refusal('events.on', 'Use mocks.requests(), or await mocks.waitForRequest(pattern).') })
}
