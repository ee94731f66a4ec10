import fc from 'fast-check'
import { expect, test } from 'vitest'
import { outlineOf, parseOnUse } from '../../src/load/outline'

const LONG = 'é"\\{,:'.repeat(12_000)
const key = fc.constantFrom('a', 'b', '2', '1', '', '__proto__', 'constructor', '}"\\', 'ü,:')
const space = fc.constantFrom('', ' ', '\r\n\t')
const { object } = fc.letrec<Record<string, string>>((tie) => ({
  value: fc.oneof(
    { maxDepth: 4, withCrossShrink: true },
    fc.constantFrom('0', '-1.5e3', 'null', '"\\\\"', '"😀]"', '[]', '{}', JSON.stringify(LONG)),
    fc.array(tie('value'), { maxLength: 3 }).map((items) => `[${items}]`),
    tie('object'),
  ),
  object: fc
    .tuple(fc.array(fc.tuple(key, tie('value')), { maxLength: 4 }), space)
    .map(
      ([pairs, gap]) => `{${gap}${pairs.map(([name, value]) => `${JSON.stringify(name)}${gap}:${gap}${value}${gap}`)}}`,
    ),
}))

test('an outline gives what JSON.parse gives, in the same order', () => {
  fc.assert(
    fc.property(fc.constantFrom('', '\ufeff', '\n '), object, (start, text) => {
      const bytes = Buffer.from(start + text)
      const stored = JSON.parse(JSON.stringify(outlineOf(bytes)))
      expect(JSON.stringify(parseOnUse(bytes, stored)) === JSON.stringify(JSON.parse(text))).toBe(true)
    }),
    { seed: 1, numRuns: 150 },
  )
})

test('only the members that are asked for are parsed, each once', () => {
  const bytes = Buffer.from(JSON.stringify({ paths: { used: { a: 1 }, unused: LONG } }))
  const { paths } = parseOnUse(bytes, outlineOf(bytes)) as { paths: Record<string, unknown> }
  bytes.fill(0, 100)
  expect(paths.used).toEqual({ a: 1 })
  expect(paths.used).toBe(paths.used)
})
