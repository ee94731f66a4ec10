import type { JavaRegex } from '../java-regex'
import type { JavaValue } from '../java/value'

export interface Path {
  /** Whether it starts at the document (`$`) or at the item being filtered (`@`). */
  fromRoot: boolean
  steps: Step[]
}

export type Step =
  | { kind: 'properties'; names: string[] }
  | { kind: 'indexes'; indexes: number[] }
  | { kind: 'slice'; from?: number; to?: number }
  | { kind: 'wildcard' }
  | { kind: 'scan' }
  | { kind: 'filter'; filter: Filter }
  | { kind: 'function'; name: string; args: Operand[] }

export type Operand = { path: Path } | { value: JavaValue } | { regex: JavaRegex }

export type Filter =
  | { kind: 'and' | 'or'; filters: Filter[] }
  | { kind: 'not'; filter: Filter }
  | { kind: 'exists'; path: Path }
  | { kind: 'compare'; operator: string; left: Operand; right: Operand }
