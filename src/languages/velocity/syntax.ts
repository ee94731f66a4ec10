import type { JavaValue } from '../java/value'

export type Accessor = { property: string } | { method: string; args: Expression[] } | { index: Expression }

export interface Reference {
  kind: 'reference'
  name: string
  accessors: Accessor[]
  isQuiet: boolean
  /** As written, which is what it prints when it has no value. */
  text: string
  at: number
}

export type Expression =
  | Reference
  | { kind: 'literal'; value: JavaValue }
  | { kind: 'string'; body: Node[] }
  | { kind: 'list'; items: Expression[] }
  | { kind: 'range'; from: Expression; to: Expression }
  | { kind: 'map'; entries: [Expression, Expression][] }
  | { kind: 'not'; operand: Expression }
  | { kind: 'binary'; operator: string; left: Expression; right: Expression; texts: [string, string] }

export interface Macro {
  parameters: string[]
  body: Node[]
}

export type Node =
  | { kind: 'text'; text: string }
  | { kind: 'print'; reference: Reference; backslashes: number }
  | { kind: 'set'; target: Reference; value: Expression }
  | { kind: 'if'; branches: { test?: Expression; body: Node[] }[] }
  | { kind: 'foreach'; name: string; source: Expression; body: Node[]; at: number }
  | { kind: 'define'; name: string; body: Node[] }
  | { kind: 'call'; name: string; args: Expression[]; body?: Node[]; text: string; at: number }
  | { kind: 'evaluate'; source: Expression }
  | { kind: 'break' | 'stop' }
