import { zoneOffset } from '../../../languages/java/time-zone'
import { parseAnyDate, shiftDate, truncateDate, zoneIn } from '../dates'
import { flag, type PatternCompiler } from './pattern'

function comparing(words: string, holds: (order: number) => boolean): PatternCompiler {
  return (operand) => {
    const setting = (name: string): string | undefined => operand.parent!.get(name)?.text()
    const text = operand.text()
    const [actualFormat, truncateActual, truncateExpected] = ['actualFormat', 'truncateActual', 'truncateExpected'].map(
      setting,
    )
    const fixed = parseAnyDate(text)
    const isLocal = fixed !== undefined && zoneIn(text) === undefined
    const given = setting('expectedOffset') && `${setting('expectedOffset')} ${setting('expectedOffsetUnit')}`
    const offset = given ?? text.replace(/^now\s*/i, '')
    // The offset and the truncation of the expected date apply to `now` only.
    const expectedTime = (): number =>
      fixed ??
      (flag(operand, 'applyTruncationLast')
        ? truncateDate(shiftDate(Date.now(), offset), truncateExpected)
        : shiftDate(truncateDate(Date.now(), truncateExpected), offset))
    operand.blame(() => truncateDate(expectedTime(), truncateActual))
    return {
      expected: `a date ${words} ${text}${given && fixed === undefined ? ` ${given}` : ''}`,
      test: (value = '') => {
        const time = parseAnyDate(value, actualFormat)
        if (time === undefined) return false
        const zone = actualFormat === 'unix' || actualFormat === 'epoch' ? 'UTC' : zoneIn(value)
        // WireMock truncates only a date that has a zone.
        const actual = zone === undefined ? time : truncateDate(time, truncateActual, zone)
        // An expected date without a zone is compared with what the actual one's own clock shows.
        return holds(actual + (isLocal ? zoneOffset(time, zone ?? 'UTC') * 60_000 : 0) - expectedTime())
      },
    }
  }
}

export const DATE_PATTERNS: Record<string, PatternCompiler> = {
  before: comparing('before', (order) => order < 0),
  after: comparing('after', (order) => order > 0),
  equalToDateTime: comparing('equal to', (order) => order === 0),
}
