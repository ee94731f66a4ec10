import { afterEach, expect, test, vi } from 'vitest'
import { ScopedFixtures } from '../../src/runners/vitest/fixtures'
import { RunEvents } from '../../src/runners/vitest/run-events'

const warnings = () => vi.spyOn(console, 'warn').mockImplementation(() => {}).mock.calls
afterEach(() => void vi.restoreAllMocks())

test("without Vitest's onFinished, there is one warning, and the public hook ends the test", async () => {
  const [calls, hooks, end] = [warnings(), [], vi.fn()]
  const events = new RunEvents(undefined)
  for (const _ of [1, 2]) events.afterTest({ context: { onTestFinished: (hook) => hooks.push(hook) } }, end)
  for (const hook of hooks) await hook()
  expect(end).toHaveBeenCalledTimes(2)
  expect(calls).toEqual([[expect.stringContaining('Vitest has no "onFinished"')]])
})

test("without Vitest's _definitions, there is one warning", () => {
  const calls = warnings()
  const fixtures = new ScopedFixtures({ test: {} })
  for (const _ of [1, 2]) fixtures.wrapThoseOf({})
  expect(calls).toEqual([[expect.stringContaining('Vitest has no "_definitions"')]])
})
