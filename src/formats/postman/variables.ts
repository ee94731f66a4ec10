import type { Field } from '../../load/field'

export type Variables = ReadonlyMap<string, string>

export const VARIABLE = /\{\{([^{}]+)\}\}/g
const DEEPEST = 8
const LONGEST_VALUE = 100_000

/** The items of a list such as `query` or `header` that are switched on. */
export function enabledIn(list: Field | undefined): Field[] {
  return list?.isList ? list.items().filter((item) => item.isMap && item.get('disabled')?.raw !== true) : []
}

export function pairsIn(list: Field | undefined): [key: string, value: string][] {
  return enabledIn(list).flatMap((item) => {
    const key = item.get('key') ?? item.get('id')
    return key ? [[key.text(), (item.get('value') ?? item.get('src'))?.textOrJson() ?? '']] : []
  })
}

/** With those of a collection or a folder. An empty one is meant to be set by a script or an environment. */
export function withVariablesOf(owner: Field, outer: Variables): Variables {
  const own = pairsIn(owner.get('variable')).filter(([, value]) => value !== '')
  return own.length === 0 ? outer : new Map([...outer, ...own])
}

/** A variable may hold others. One that has no value stays as it is written. */
export function resolved(text: string, variables: Variables, open: readonly string[] = []): string {
  return text.replace(VARIABLE, (whole, name: string) => {
    const value = variables.get(name)
    if (value === undefined || open.includes(name)) return whole
    const inner = open.length < DEEPEST ? resolved(value, variables, [...open, name]) : value
    if (inner.length > LONGEST_VALUE && inner !== value) throw new Error(`The variable ${name} grows too long`)
    return inner
  })
}
