import { ANY_BUILT_INS } from './any'
import type { BuiltIn } from './built-in'
import { DATE_BUILT_INS } from './date'
import { LOOP_BUILT_INS } from './loop'
import { NUMBER_BUILT_INS } from './number'
import { SEQUENCE_BUILT_INS } from './sequence'
import { STRING_BUILT_INS } from './string'

export const BUILT_INS: Record<string, BuiltIn> = {
  ...STRING_BUILT_INS,
  ...NUMBER_BUILT_INS,
  ...SEQUENCE_BUILT_INS,
  ...DATE_BUILT_INS,
  ...ANY_BUILT_INS,
}

// The evaluator handles these itself.
const LAZY = ['has_content', 'exists', 'if_exists', 'default', 'then', 'switch', 'esc', 'no_esc']

export const BUILT_IN_NAMES: ReadonlySet<string> = new Set([
  ...Object.keys(BUILT_INS),
  ...Object.keys(LOOP_BUILT_INS),
  ...LAZY,
])
