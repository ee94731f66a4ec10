import type { JavaValue } from '../java/value'
import { FUNCTIONS } from './functions'
import { OPERATORS, type Side } from './operators'
import type { Filter, Operand, Path, Step } from './syntax'

/**
 * A definite path gives its one value, and any other the list of what it finds.
 * `undefined` is Jayway's "path not found": a step failed before the path could branch.
 */
export function evaluate({ steps }: Path, start: JavaValue, root: JavaValue): JavaValue | undefined {
  const last = steps.at(-1)
  if (last?.kind === 'function' && steps[0]?.kind === 'scan') return overScan(steps.slice(0, -1), last, start, root)
  let values = [start]
  let isSingle = true
  for (const [index, step] of steps.entries()) {
    const isLast = index === steps.length - 1
    const results = values.map((value) => select(step, value, root, isLast, steps[index - 1]?.kind === 'scan'))
    if (isSingle && results[0] === undefined) return undefined
    values = results.length === 1 ? (results[0] ?? []) : results.flatMap((found) => found ?? [])
    isSingle &&= selectsOne(step, isLast)
  }
  return isSingle ? values[0] : values
}

export function isDefinite({ steps }: Path): boolean {
  if (steps.at(-1)?.kind === 'function' && steps[0]?.kind === 'scan') return true
  return steps.every((step, index) => selectsOne(step, index === steps.length - 1))
}

// After a scan, Jayway applies a function to all that was found instead of to each.
function overScan(steps: Step[], call: Step & { kind: 'function' }, start: JavaValue, root: JavaValue): JavaValue {
  const isCount = call.name === 'length' || call.name === 'size'
  const found = evaluate({ fromRoot: true, steps: isCount ? [...steps, { kind: 'wildcard' }] : steps }, start, root)
  return FUNCTIONS[call.name]!(null, [found ?? []])
}

function selectsOne(step: Step, isLast: boolean): boolean {
  if (step.kind === 'properties') return step.names.length === 1 || isLast
  return step.kind === 'function' || (step.kind === 'indexes' && step.indexes.length === 1)
}

/** `undefined` where the step does not apply to `value`. */
function select(
  step: Step,
  value: JavaValue,
  root: JavaValue,
  isLast: boolean,
  afterScan: boolean,
): JavaValue[] | undefined {
  const list = Array.isArray(value) ? value : undefined
  switch (step.kind) {
    case 'properties': {
      if (!(value instanceof Map)) return undefined
      const present = step.names.filter((name) => value.has(name))
      if (selectsOne(step, isLast) && (step.names.length === 1 || afterScan) && present.length < step.names.length)
        return undefined
      const merges = step.names.length > 1 && isLast
      return merges
        ? [new Map(present.map((name) => [name, value.get(name)!]))]
        : present.map((name) => value.get(name)!)
    }
    case 'indexes':
      return list && step.indexes.map((index) => list.at(index)).filter((item) => item !== undefined)
    case 'slice':
      return list && slice(list, step.from, step.to)
    case 'wildcard':
      return childrenOf(value)
    case 'scan':
      return descend(value, [])
    case 'filter':
      // A scan visits the items by itself. It filters a list too only if the list passes and the path ends here.
      if (list && afterScan && !(isLast && holds(step.filter, list, root))) return []
      return (value instanceof Map ? [value] : list)?.filter((item) => holds(step.filter, item, root))
    case 'function':
      return [
        FUNCTIONS[step.name]!(
          value,
          step.args.map((arg) => (sideOf(arg, root, root) ?? null) as JavaValue),
        ),
      ]
  }
}

// With both bounds Jayway counts from one to the other, so [1:-1] is empty and [-1:1] wraps round.
function slice(list: JavaValue[], from: number | undefined, to: number | undefined): JavaValue[] {
  if (from === undefined || to === undefined) return list.slice(from, to)
  if (from >= to) return []
  return from < 0 && to >= 0 ? [...list.slice(from), ...list.slice(0, to)] : list.slice(from, to)
}

function isContainer(value: JavaValue): boolean {
  return Array.isArray(value) || value instanceof Map
}

function childrenOf(value: JavaValue): JavaValue[] {
  return Array.isArray(value) ? value : value instanceof Map ? [...value.values()] : []
}

function descend(value: JavaValue, found: JavaValue[]): JavaValue[] {
  if (isContainer(value)) found.push(value)
  for (const child of childrenOf(value)) descend(child, found)
  return found
}

function sideOf(operand: Operand, item: JavaValue, root: JavaValue): Side {
  if ('path' in operand) return evaluate(operand.path, operand.path.fromRoot ? root : item, root)
  return 'value' in operand ? operand.value : operand.regex
}

function holds(filter: Filter, item: JavaValue, root: JavaValue): boolean {
  switch (filter.kind) {
    case 'and':
      return filter.filters.every((part) => holds(part, item, root))
    case 'or':
      return filter.filters.some((part) => holds(part, item, root))
    case 'not':
      return !holds(filter.filter, item, root)
    case 'exists':
      return sideOf(filter, item, root) !== undefined
    case 'compare':
      return OPERATORS[filter.operator]!(sideOf(filter.left, item, root), sideOf(filter.right, item, root))
  }
}
