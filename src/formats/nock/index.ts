import type { Route } from '../../engine/route'
import type { Field } from '../../load/field'
import type { FormatContext } from '../format'
import { routesOfCalls } from '../recorded/routes'
import { readDefinitions } from './definitions'

export function compile(root: Field, context: FormatContext): Route[] {
  return routesOfCalls(readDefinitions(root, context), context)
}
