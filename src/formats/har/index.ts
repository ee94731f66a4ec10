import type { Route } from '../../engine/route'
import type { Field } from '../../load/field'
import type { FormatContext } from '../format'
import { routesOfCalls } from '../recorded/routes'
import { readEntries } from './entries'

export function compile(root: Field, context: FormatContext): Route[] {
  return routesOfCalls(readEntries(root, context), context)
}
