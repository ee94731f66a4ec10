import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { messageOf } from '../../src/basics/errors'
import { LimitError } from '../../src/basics/limits'
import { casesOf, DIALECTS } from './dialects'

const PIECES = [...'$#{}[]()<>"\'\\!?.,*+-=@/ \n0', '${', '<#if t>', '#if($t)', '[?(', '(?:', '..']
const CRASH = /call stack|Cannot read properties|is not a function|is not iterable/
// Running a JSONPath can fail too, but only its parser knows a place.
const PLACED: Record<string, RegExp> = { freemarker: /^/, velocity: /^/, jsonpath: /^Invalid JSONPath/ }

describe.each(Object.entries(DIALECTS))('%s', (dialect, run) => {
  /** The message of an error that is a crash or lacks its place. */
  const faultOf = (source: string, text?: string): string | undefined => {
    try {
      run(source, text)
      return undefined
    } catch (error) {
      const message = messageOf(error)
      const needsPlace = PLACED[dialect]?.test(message) && !(error instanceof LimitError)
      return CRASH.test(message) || (needsPlace && !/line \d+, column \d+/.test(message)) ? message : undefined
    }
  }

  test('a mutated input gives a result or an error', () => {
    const edit = fc.tuple(fc.nat(), fc.nat(2), fc.constantFrom('', ...PIECES))
    const mutate = (source: string, [seed, cut, piece]: [number, number, string]): string => {
      const at = seed % (source.length + 1)
      return source.slice(0, at) + piece + source.slice(at + cut)
    }
    fc.assert(
      fc.property(
        fc.constantFrom(...casesOf(dialect)),
        fc.array(edit, { minLength: 1, maxLength: 3 }),
        ({ source, text }, edits) => {
          expect(faultOf(edits.reduce(mutate, source), text)).toBeUndefined()
        },
      ),
      { seed: 1, numRuns: 1500 },
    )
  })

  test('deep nesting does not overflow the stack', () => {
    for (const start of ['', '${', '#set($x=', '$[?('])
      for (const piece of ['(', '[', '{', '!', '<#if t>', '#if($t)', '@[?('])
        expect(faultOf(start + piece.repeat(10_000))).toBeUndefined()
  })
})
