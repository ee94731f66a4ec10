import type { Random } from '../../engine/random'
import type { Field } from '../../load/field'
import type { Problems } from '../../load/problems'
import { parseDuration } from '../templating/duration'
import { RANGE_KEYS } from './keys'

export function compileDelay(field: Field, problems: Problems): (random: Random) => number {
  if (!field.isMap) {
    const milliseconds = durationOf(field)
    return () => milliseconds
  }
  problems.checkKeys(field, RANGE_KEYS)
  const [min, max] = [durationOf(field.require('min')), durationOf(field.require('max'))]
  if (min > max) field.fail('"min" is more than "max"')
  return (random) => random.int(min, max)
}

function durationOf(field: Field): number {
  const milliseconds = field.blame(() => parseDuration(field.text()))
  return milliseconds >= 0 ? Math.round(milliseconds) : field.fail('A delay cannot be negative')
}
