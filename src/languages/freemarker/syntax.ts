import type { Value } from './values'

/** `at` and `end` are offsets in the template. */
export type Expression = { at: number; end: number } & ExpressionBody

export type ExpressionBody =
  | { kind: 'literal'; value: Value }
  | { kind: 'string'; parts: Expression[] }
  | { kind: 'variable'; name: string }
  | { kind: 'special'; name: string }
  | { kind: 'sequence'; items: Expression[] }
  | { kind: 'hash'; entries: [Expression, Expression][] }
  | { kind: 'group'; inner: Expression }
  | { kind: 'unary'; operator: string; operand: Expression }
  | { kind: 'binary'; operator: string; left: Expression; right: Expression }
  | { kind: 'range'; operator: string; from: Expression; to?: Expression }
  | { kind: 'index'; target: Expression; key: Expression }
  | { kind: 'call'; target: Expression; args: Expression[] }
  | { kind: 'built-in'; target: Expression; name: string; args?: Expression[]; format: string }
  | { kind: 'default'; target: Expression; fallback?: Expression }
  | { kind: 'exists'; target: Expression }
  | { kind: 'lambda'; parameter: string; body: Expression }

export type Element = { at: number; end: number } & ElementBody

export type Scope = 'assign' | 'global' | 'local'

export interface Assignment {
  name: string
  operator: string
  value?: Expression
}

export interface Branch {
  /** Absent for `<#else>` and `<#default>`. */
  test?: Expression
  body: Element[]
}

export interface Definition {
  name: string
  isFunction: boolean
  parameters: { name: string; fallback?: Expression }[]
  rest?: string
  body: Element[]
}

/** How an interpolation is escaped, which is settled where it is written. */
export interface Escaping {
  format: string
  auto: boolean
  /** The enclosing `<#escape>` directives, innermost first. */
  rules: { name: string; expression: Expression }[]
}

export type ElementBody =
  | { kind: 'text'; text: string }
  | { kind: 'comment' }
  | { kind: 'trim'; left: boolean; right: boolean }
  | { kind: 'print'; value: Expression; escaping: Escaping; numberPattern?: string }
  | { kind: 'block'; body: Element[] }
  | { kind: 'if'; branches: Branch[] }
  | { kind: 'switch'; value: Expression; branches: Branch[] }
  | { kind: 'list'; source: Expression; names: string[]; body: Element[]; otherwise: Element[] }
  | { kind: 'items'; names: string[]; body: Element[] }
  | { kind: 'sep'; body: Element[] }
  | { kind: 'break' | 'continue' | 'flush' }
  | { kind: 'assign'; scope: Scope; assignments: Assignment[] }
  | { kind: 'capture'; scope: Scope; name: string; body: Element[]; format: string }
  | { kind: 'define'; definition: Definition }
  | {
      kind: 'invoke'
      target: Expression
      named: [string, Expression][]
      positional: Expression[]
      names: string[]
      body: Element[]
    }
  | { kind: 'nested'; args: Expression[] }
  | { kind: 'return' | 'stop'; value?: Expression }
  | { kind: 'attempt'; body: Element[]; recovery: Element[] }
  | { kind: 'compress'; body: Element[] }
  | { kind: 'setting'; name: string; value: Expression }

export interface Template {
  source: string
  body: Element[]
  /** Macros and functions, which can be called from above their definitions. */
  definitions: Definition[]
  format: string
}

/** The lists of elements directly inside an element. */
export function bodiesOf(element: Element): Element[][] {
  if ('branches' in element) return element.branches.map(({ body }) => body)
  if (element.kind === 'define') return [element.definition.body]
  if (element.kind === 'list') return [element.body, element.otherwise]
  if (element.kind === 'attempt') return [element.body, element.recovery]
  return 'body' in element ? [element.body] : []
}
