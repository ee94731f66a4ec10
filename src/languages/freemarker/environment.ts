import type { Budget } from '../budget'
import type { Settings } from './settings'
import type { Element, Template } from './syntax'
import { itemOf, mismatch, Range, sequenceFace, type Callable, type Hash, type Value } from './values'

export interface Loop {
  /** The name of its first variable. */
  name?: string
  index: number
  hasNext: boolean
}

/** Variables of a loop, a lambda or nested content. */
export interface Block {
  variables: Hash
  loop?: Loop
}

/** The top level of a template, or one call of a macro or function. */
export interface Frame {
  template: Template
  locals?: Hash
  blocks: Block[]
  /** What `<#nested>` runs, in the frame of the caller. */
  nested?: { body: Element[]; names: string[]; frame: Frame }
  /** What `<#items>` goes over. */
  listed?: Value
  result?: Value
}

/** The parts of the evaluator that call each other, and that built-ins call back into. */
export interface Runtime {
  call(callable: Callable, args: Value[], environment: Environment): Value
  evaluateSource(source: string, environment: Environment): Value
  renderSource(source: string, environment: Environment): string
}

/** The state of one rendering. */
export class Environment {
  readonly namespace: Hash = new Map()
  readonly globals: Hash = new Map()
  output = ''
  depth = 0
  /** The message of the error that a `<#recover>` is handling. */
  error?: string

  constructor(
    readonly model: Hash,
    readonly settings: Settings,
    readonly budget: Budget,
    readonly runtime: Runtime,
    public frame: Frame,
  ) {}

  lookUp(name: string): Value {
    const { blocks, locals } = this.frame
    for (let index = blocks.length - 1; index >= 0; index--) {
      const { variables, loop } = blocks[index]!
      const value = variables.get(name) ?? null
      if (value !== null) return value
      if (loop && name === `${loop.name}_index`) return BigInt(loop.index)
      if (loop && name === `${loop.name}_has_next`) return loop.hasNext
    }
    return locals?.get(name) ?? this.namespace.get(name) ?? this.globals.get(name) ?? this.model.get(name) ?? null
  }

  write(text: string): void {
    this.output += this.budget.write(text)
  }

  /** Returns what `run` writes, instead of letting it out. */
  capture(run: () => void): string {
    const outer = this.output
    this.output = ''
    try {
      run()
      return this.output
    } finally {
      this.output = outer
    }
  }

  within<T>(block: Block, run: () => T): T {
    const { blocks } = this.frame
    blocks.push(block)
    try {
      return run()
    } finally {
      blocks.pop()
    }
  }

  inFrame<T>(frame: Frame, run: () => T): T {
    if (this.depth >= this.budget.limits.nesting)
      throw new Error(`Calls nest deeper than ${this.depth} (the option limits.nesting raises it)`)
    this.budget.loop()
    const outer = this.frame
    this.frame = frame
    this.depth++
    try {
      return run()
    } finally {
      this.frame = outer
      this.depth--
    }
  }

  /** The items of a sequence, with a range written out. */
  items(value: Value | undefined): Value[] {
    const sequence = sequenceFace(value) ?? mismatch('a sequence', value)
    if (!(sequence instanceof Range)) return sequence
    this.budget.loop(sequence.size)
    return Array.from({ length: sequence.size }, (_, index) => itemOf(sequence, index))
  }
}
