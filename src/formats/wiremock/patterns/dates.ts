import { parseIsoDate } from '../../../languages/java/date-format'
import { zoneOffset } from '../../../languages/java/time-zone'
import { parseAnyDate, shiftDate, truncateDate } from '../dates'
import { flag, type PatternCompiler } from './pattern'

function comparing(words: string, holds: (order: number) => boolean): PatternCompiler {
  return (operand) => {
    const setting = (name: string): string | undefined => operand.parent!.get(name)?.text()
    const [text, actualFormat, truncateActual, truncateExpected] = [
      operand.text(),
      setting('actualFormat'),
      setting('truncateActual'),
      setting('truncateExpected'),
    ]
    const fixed = parseIsoDate(text)
    const given = setting('expectedOffset') && `${setting('expectedOffset')} ${setting('expectedOffsetUnit')}`
    const offset = given ?? (fixed ? '' : text.replace(/^now\s*/i, ''))
    const expectedTime = (): number => {
      const time = fixed?.time ?? Date.now()
      return flag(operand, 'applyTruncationLast')
        ? truncateDate(shiftDate(time, offset), truncateExpected)
        : shiftDate(truncateDate(time, truncateExpected), offset)
    }
    operand.blame(() => truncateDate(expectedTime(), truncateActual))
    return {
      expected: `a date ${words} ${text}${given ? ` ${given}` : ''}`,
      test: (value) => {
        const time = value === undefined ? undefined : parseAnyDate(value, actualFormat)
        if (time === undefined) return false
        // An expected date without a zone is compared with what the actual one's own clock shows.
        const ownOffset =
          fixed?.hasOffset === false ? zoneOffset(0, /T.*([+-]\d\d:?\d\d)$/.exec(value!)?.[1] ?? 'UTC') : 0
        return holds(truncateDate(time + ownOffset * 60_000, truncateActual) - expectedTime())
      },
    }
  }
}

export const DATE_PATTERNS: Record<string, PatternCompiler> = {
  before: comparing('before', (order) => order < 0),
  after: comparing('after', (order) => order > 0),
  equalToDateTime: comparing('equal to', (order) => order === 0),
}
