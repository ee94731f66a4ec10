import { describe, expect, test } from 'vitest'
import { casesOf, DIALECTS, type Case } from './dialects'

const fails = ({ java, refused, ours }: Case): boolean => refused !== undefined || (ours ?? java) === null

describe.each(Object.entries(DIALECTS))('%s', (dialect, run) => {
  const cases = casesOf(dialect)

  test.each(cases.filter((one) => !fails(one)))('answers $source $text', ({ source, text, java, ours }) => {
    expect(run(source, text)).toBe(ours ?? java)
  })

  test.each(cases.filter(fails))('refuses $source $text', ({ source, text, refused = /./ }) => {
    expect(() => run(source, text)).toThrow(refused)
  })
})
