import { messageOf } from '../../basics/errors'
import { LimitError } from '../../basics/limits'
import { SourceError } from '../../basics/position'
import type { Budget } from '../budget'
import { isJavaNumber, toDouble, type JavaMap, type JavaValue } from '../java/value'
import { Bean, callMethod, readProperty, textOf } from './members'
import { isTrue, operate } from './operators'
import { parseTemplate } from './parse-template'
import type { Accessor, Expression, Macro, Node, Reference } from './syntax'

type Jump = 'break' | 'stop' | undefined
/** A function is a block or a macro's argument, which is evaluated each time that it is read. */
type Variables = Map<string, JavaValue | (() => JavaValue)>

const MAX_MACRO_DEPTH = 20

/** Compiles a Velocity 1.7 template. */
export function compileVelocity(source: string): (model: JavaMap, budget: Budget) => string {
  const macros = new Map<string, Macro>()
  const body = parseTemplate(source, macros)
  // A template can change lists and maps, and those of the model belong to the caller.
  return (model, budget) => new Renderer(source, new Map(macros), copyOf(model) as JavaMap, budget).render(body)
}

function copyOf(value: JavaValue): JavaValue {
  if (Array.isArray(value)) return value.map(copyOf)
  if (!(value instanceof Map)) return value
  // Of the same class, since a map of headers ignores case.
  const copy = Reflect.construct(value.constructor, []) as JavaMap
  for (const [key, item] of value) copy.set(key, copyOf(item))
  return copy
}

class Renderer {
  #output = ''
  #depth = 0
  /** The arguments of the macros being run, innermost last. */
  #frames: Variables[] = []

  constructor(
    private readonly source: string,
    private readonly macros: Map<string, Macro>,
    private readonly variables: Variables,
    private readonly budget: Budget,
  ) {}

  render(body: readonly Node[]): string {
    const outer = this.#output
    this.#output = ''
    this.#deeper(() => this.#run(body))
    const text = this.#output
    this.#output = outer
    return text
  }

  #deeper<T>(run: () => T): T {
    if (++this.#depth > MAX_MACRO_DEPTH * 3) throw new Error('Blocks call each other too deeply')
    this.budget.loop()
    const result = run()
    this.#depth--
    return result
  }

  #run(body: readonly Node[]): Jump {
    for (const node of body) {
      const jump = this.#execute(node)
      if (jump) return jump
    }
    return undefined
  }

  #write(text: string): void {
    this.#output += this.budget.write(text)
  }

  #execute(node: Node): Jump | void {
    switch (node.kind) {
      case 'text':
        return this.#write(node.text)
      case 'print':
        return this.#write(this.#print(node.reference, node.backslashes))
      case 'set':
        return this.#assign(node.target, this.#evaluate(node.value))
      case 'if':
        return this.#run(node.branches.find(({ test }) => !test || this.#holds(test))?.body ?? [])
      case 'foreach':
        return this.#loop(node)
      case 'define':
        return this.#set(node.name, () => this.render(node.body))
      case 'call':
        return this.#call(node)
      case 'evaluate':
        return this.#deeper(() => this.#run(parseTemplate(textOf(this.#evaluate(node.source) ?? ''), this.macros)))
      default:
        return node.kind
    }
  }

  #print(reference: Reference, backslashes: number): string {
    const value = this.#resolve(reference)
    const prefix = '\\'.repeat(backslashes >> 1)
    if (backslashes % 2 === 1) return prefix + (value === null ? '\\' : '') + reference.text
    if (value !== null) return prefix + textOf(value)
    return prefix + prefix + (reference.isQuiet ? '' : textOf(this.#get(reference.text) ?? reference.text))
  }

  #get(name: string): JavaValue {
    const value = (this.#frames.findLast((frame) => frame.has(name)) ?? this.variables).get(name) ?? null
    return typeof value === 'function' ? value() : value
  }

  #set(name: string, value: JavaValue | (() => JavaValue)): void {
    for (const frame of this.#frames) if (frame.has(name)) frame.set(name, value)
    this.variables.set(name, value)
  }

  #resolve({ name, accessors, text, at }: Reference, count: number = accessors.length): JavaValue {
    try {
      return accessors
        .slice(0, count)
        .reduce((value, accessor) => (value === null ? null : this.#access(value, accessor)), this.#get(name))
    } catch (error) {
      if (error instanceof SourceError || error instanceof LimitError) throw error
      throw new SourceError(`${text} failed: ${messageOf(error)}`, this.source, at)
    }
  }

  #access(target: JavaValue, accessor: Accessor): JavaValue {
    if ('property' in accessor) return readProperty(target, accessor.property)
    if ('index' in accessor) return callMethod(target, 'get', [this.#key(target, accessor.index)])
    const result = callMethod(
      target,
      accessor.method,
      accessor.args.map((arg) => this.#evaluate(arg)),
    )
    if (typeof result === 'string') this.budget.allow(result.length)
    if (Array.isArray(target)) this.budget.allowLoops(target.length)
    return result
  }

  #key(target: JavaValue, index: Expression): JavaValue {
    const key = this.#evaluate(index)
    return Array.isArray(target) && typeof key === 'bigint' && key < 0n ? key + BigInt(target.length) : key
  }

  #assign(target: Reference, value: JavaValue): void {
    // Velocity 1.7 leaves the old value in place when the new one is missing.
    if (value === null) return
    const last = target.accessors.at(-1)
    if (!last) return this.#set(target.name, value)
    const parent = this.#resolve(target, target.accessors.length - 1)
    const key = 'index' in last ? this.#key(parent, last.index) : 'property' in last ? last.property : null
    if (Array.isArray(parent) && typeof key === 'bigint') callMethod(parent, 'set', [key, value])
    else if (parent instanceof Map) callMethod(parent, 'put', [key, value])
  }

  // Literals other than `true` are false in a condition, whatever their value.
  #holds(test: Expression): boolean {
    const value = this.#evaluate(test)
    return test.kind === 'reference' ? isTrue(value) : value === true
  }

  #evaluate(expression: Expression): JavaValue {
    switch (expression.kind) {
      case 'reference':
        return this.#resolve(expression)
      case 'literal':
        return expression.value
      case 'string':
        return this.render(expression.body)
      case 'list':
        return expression.items.map((item) => this.#evaluate(item))
      case 'range':
        return this.#range(this.#evaluate(expression.from), this.#evaluate(expression.to))
      case 'map':
        return new Map(expression.entries.map(([key, value]) => [textOf(this.#evaluate(key)), this.#evaluate(value)]))
      case 'not':
        return !this.#holds(expression.operand)
      case 'binary': {
        const { operator, left, right, texts } = expression
        if (operator === '&&') return this.#holds(left) && this.#holds(right)
        if (operator === '||') return this.#holds(left) || this.#holds(right)
        const result = operate(operator, this.#evaluate(left), this.#evaluate(right), texts)
        if (typeof result === 'string') this.budget.allow(result.length)
        return result
      }
    }
  }

  #range(from: JavaValue, to: JavaValue): JavaValue {
    if (!isJavaNumber(from) || !isJavaNumber(to)) return null
    const first = Math.trunc(toDouble(from))
    const span = Math.trunc(toDouble(to)) - first
    this.budget.allowLoops(Math.abs(span))
    return Array.from({ length: Math.abs(span) + 1 }, (_, index) => BigInt(first + index * Math.sign(span)))
  }

  #loop({ name, source, body, at }: Node & { kind: 'foreach' }): Jump {
    const collection = this.#evaluate(source)
    const items = Array.isArray(collection)
      ? [...collection]
      : collection instanceof Map
        ? [...collection.values()]
        : []
    const parent = this.#get('foreach')
    const outer = [name, 'foreach', 'velocityCount', 'velocityHasNext'].map((key) => [key, this.#get(key)] as const)
    let jump: Jump
    for (let index = 0; index < items.length && !jump; index++) {
      this.budget.loop()
      const [count, hasNext] = [BigInt(index + 1), index + 1 < items.length]
      this.#set(name, items[index]!)
      this.#set('velocityCount', count)
      this.#set('velocityHasNext', hasNext)
      const scope = new Bean(
        Object.entries({ index: BigInt(index), count, hasNext, first: index === 0, last: !hasNext, parent }),
      )
      scope.set('topmost', (parent instanceof Bean && parent.get('topmost')) || new Bean(scope))
      this.#set('foreach', scope)
      jump = this.#run(body)
      if (!jump && Array.isArray(collection) && collection.length > items.length)
        throw new SourceError('The list grew while #foreach went over it', this.source, at)
    }
    for (const [key, value] of outer) this.#set(key, value)
    return jump === 'stop' ? jump : undefined
  }

  #call({ name, args, body, text, at }: Node & { kind: 'call' }): Jump | void {
    const macro = this.macros.get(name)
    if (!macro) return this.#write(text)
    if (this.#frames.length >= MAX_MACRO_DEPTH)
      throw new SourceError(`Macros call each other deeper than ${MAX_MACRO_DEPTH}, at #${name}`, this.source, at)
    this.budget.loop()
    const callers = this.#frames
    const asCaller = (read: () => JavaValue) => (): JavaValue => {
      const current = this.#frames
      this.#frames = callers
      const value = read()
      this.#frames = current
      return value
    }
    const frame: Variables = new Map(
      args
        .slice(0, macro.parameters.length)
        .map((arg, index) => [macro.parameters[index]!, asCaller(() => this.#evaluate(arg))]),
    )
    // A parameter without a value prints as its argument was written. No variable has a $ in its name.
    for (const [index, parameter] of macro.parameters.entries()) {
      const arg = args[index]
      if (arg?.kind === 'reference') frame.set(`$${parameter}`, arg.text)
    }
    if (body) frame.set('bodyContent', () => this.render(body))
    this.#frames = [...callers, frame]
    const jump = this.#run(macro.body)
    this.#frames = callers
    return jump === 'stop' ? jump : undefined
  }
}
