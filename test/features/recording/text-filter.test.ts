import { randomBytes } from 'node:crypto'
import { expect, test } from 'vitest'
import { TextFilter } from '../../../src/features/recording/text-filter'

test('it passes every part of its texts, and rules out fresh keys', () => {
  const filter = new TextFilter()
  const text = `é${randomBytes(500_000).toString('hex')}`
  filter.add(text)
  expect([text.slice(0, 6), text.slice(999, 1040), text.slice(-6)].every((part) => filter.mayHold(part))).toBe(true)
  expect(
    Array.from({ length: 1000 }, () => randomBytes(20).toString('hex')).filter((key) => filter.mayHold(key)),
  ).toEqual([])
})
