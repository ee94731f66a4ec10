import type { IndexKey, Mismatch } from '../../../engine/check'
import type { RequestView } from '../../../engine/request-view'
import type { Field } from '../../../load/field'
import type { StubContext } from '../context'

/** One of WireMock's matchers. */
export interface ValuePattern {
  /** Completes "expected ...". */
  expected: string
  /** Set when nothing but these texts can pass. */
  only?: readonly string[]
  /** What the router can index, if the value is the body. */
  keys?(): IndexKey[]
  /** Where the body differs, if more can be said than that it does. */
  explain?(request: RequestView): Mismatch[] | undefined
  /** `value` is `undefined` where there is none. `bytes` are given for a body. */
  test(value: string | undefined, request: RequestView, bytes?: Uint8Array): boolean
}

/** `operand` is the value of the matcher's own key, and its parent holds the flags. */
export type PatternCompiler = (
  operand: Field,
  context: StubContext,
  compileInner: (field: Field) => ValuePattern,
) => ValuePattern

export function flag(operand: Field, name: string): boolean {
  return operand.parent!.get(name)?.boolean() ?? false
}
