import type { Environment } from '../environment'
import type { Value } from '../values'

export type BuiltIn<Target = Value> = (target: Target, args: Value[], environment: Environment) => Value

/** Makes built-ins for one type of value into built-ins for any, given the conversion to that type. */
export function forType<Target>(
  convert: (value: Value, environment: Environment) => Target,
  table: Record<string, BuiltIn<Target>>,
): Record<string, BuiltIn> {
  const adapt =
    (builtIn: BuiltIn<Target>): BuiltIn =>
    (target, args, environment) =>
      builtIn(convert(target, environment), args, environment)
  return Object.fromEntries(Object.entries(table).map(([name, builtIn]) => [name, adapt(builtIn)]))
}
