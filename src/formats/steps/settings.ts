import { own } from '../../basics/json'
import { nearest, suggest } from '../../basics/suggest'
import type { SourceItem } from '../../engine/route'
import type { Field } from '../../load/field'
import type { FormatContext } from '../format'
import type {
  Builder,
  ConditionBehaviour,
  Generator,
  Message,
  Processor,
  RulesBehaviour,
  Settings,
  Step,
} from './extensions'
import type { PipelineMessage } from './message'
import type { Types } from './parameter-types'

/** What each table holds. Built-in constructs have the interface of extensions, and also see the inner classes. */
export interface Constructs {
  steps: (message: PipelineMessage) => ReturnType<Step>
  builders: (message: PipelineMessage) => ReturnType<Builder>
  generators: (message: PipelineMessage) => ReturnType<Generator>
  processors: (value: unknown, message: PipelineMessage) => ReturnType<Processor>
  conditions: (value: Parameters<ConditionBehaviour>[0], message: PipelineMessage, address: string) => boolean
  rulesBehaviours: RulesBehaviour
}

export type Table<Kind extends keyof Constructs> = Record<string, (settings: ConstructSettings) => Constructs[Kind]>
export type Tables = { [Kind in keyof Constructs]: Table<Kind> }

/** What all the constructs of a pipeline share while it compiles. */
export interface Pipeline {
  context: FormatContext
  tables: Tables
  types: Types
  /** The folder of the entry file, and the root. */
  classpath: readonly string[]
  freemarker: ReadonlyMap<string, string>
  /** The ids taken in the file at hand. */
  ids: Set<string>
  branches: SourceItem[]
  /** The files that `sequence-ref` has compiled. */
  parts: Map<string, Constructs['steps']>
  compileStep(field: Field, pipeline: Pipeline): CompiledStep
}

export interface CompiledStep extends SourceItem {
  id?: string
  field: Field
  run: Constructs['steps']
}

const NOUNS = {
  steps: 'step',
  builders: 'builder',
  generators: 'generator',
  processors: 'processor',
  conditions: 'condition behaviour',
  rulesBehaviours: 'rules behaviour',
}

/** Under these keys `null`, or nothing at all, is text as it was typed. */
const TAKES_ANY_TEXT = /^(value|replacement|equals|contains|matches)$/

/** The one tree that all three syntaxes become: a kind, and settings by name. */
export class ConstructSettings implements Settings {
  readonly #asked = new Set(['kind', 'id', '$schema'])

  constructor(
    readonly kind: string,
    /** The map of settings, or the bare name. */
    readonly field: Field,
    readonly pipeline: Pipeline,
    /** Where a setting that is not here is looked for. */
    private readonly fallback?: (name: string) => Field | undefined,
  ) {}

  /** Reads a bare name, `{ name: settings }` or `{ kind: name, ...settings }`. */
  static of(field: Field, pipeline: Pipeline, fallback?: (name: string) => Field | undefined): ConstructSettings {
    if (!field.isMap) return new ConstructSettings(field.text().trim(), field, pipeline, fallback)
    const kind = field.get('kind')
    if (kind) return new ConstructSettings(kind.text(), field, pipeline, fallback)
    const [first, second] = field.entries().filter(({ name }) => !/^(x-|\$schema$)/.test(name))
    if (!first) field.fail('This names no step or construct')
    if (second)
      second.fail(
        `"${second.name}" stands beside "${first.name}"`,
        `Indent it under "${first.name}", or start a new item with "- ".`,
      )
    if (!first.isMap && !first.isNull) first.fail(`"${first.name}" takes a map of settings`)
    return new ConstructSettings(first.name, first, pipeline, fallback)
  }

  /** Looks this construct up in its table, and lets the entry read the settings. */
  build<Kind extends keyof Constructs>(table: Kind): Constructs[Kind] {
    const entries: Table<Kind> = this.pipeline.tables[table]
    const create = own(entries, this.kind)
    if (!create) {
      const meant = nearest(this.kind, Object.keys(entries))
      const hint = meant ? `Did you mean "${meant}"? ` : ''
      const at = this.field.get('kind') ?? this.field
      return at.fail(
        `Unknown ${NOUNS[table]} "${this.kind}"`,
        `${hint}Your own go in the option extensions.${table}.`,
        at.isMap ? 'key' : 'value',
      )
    }
    const construct = this.field.blame(() => create(this))
    if (typeof construct !== 'function')
      this.fail(`The extension "${this.kind}" must return a function: write (settings) => (message) => ...`)
    this.warnOfIgnoredKeys()
    return construct
  }

  warnOfIgnoredKeys(): void {
    for (const entry of this.field.isMap ? this.field.entries() : []) {
      if (this.#asked.has(entry.name) || entry.name.startsWith('x-')) continue
      this.pipeline.context.problems.warn(() =>
        entry.problem(
          `${this.kind} ignores the key "${entry.name}"`,
          suggest(entry.name, [...this.#asked].slice(3)),
          'key',
        ),
      )
    }
  }

  get(name: string): Field | undefined {
    this.#asked.add(name)
    return (TAKES_ANY_TEXT.test(name) ? this.field.child(name) : this.field.get(name)) ?? this.fallback?.(name)
  }

  require(name: string): Field {
    const field = this.get(name)
    if (field) return field
    const slip = this.field.isMap
      ? nearest(
          name,
          this.field.keys().filter((key) => !this.#asked.has(key)),
        )
      : undefined
    return this.field.fail(`${this.kind} needs "${name}"`, slip && `Is "${slip}" meant to be "${name}"?`, 'key')
  }

  text(name: string): string {
    return this.require(name).textOrJson()
  }

  optionalText(name: string): string | undefined {
    return this.get(name)?.textOrJson()
  }

  flag(name: string): boolean {
    return this.get(name)?.boolean() ?? false
  }

  integer(name: string): number {
    return this.require(name).integer(Number.MIN_SAFE_INTEGER)
  }

  /** The file that a setting names, on the classpath or beside its own file. */
  path(name: string): string {
    const field = this.require(name)
    const { classpath, context } = this.pipeline
    const reference = field.text().replace(/^classpath:[/\\]*/, '')
    return context.files.referencedBy(
      field,
      reference,
      reference === field.text() ? [field.document.folder, ...classpath] : classpath,
    )
  }

  fileText(name: string): string {
    return this.pipeline.context.files.text(this.path(name)).text
  }

  /** `value` or the text of `file`. */
  fixedValue(): string | undefined {
    const [value, file] = [this.optionalText('value'), this.get('file')]
    if (value !== undefined && file) file.fail('"value" and "file" cannot both be given', 'Keep one of them.', 'key')
    return file ? this.fileText('file') : value
  }

  /** With `optional`, a missing parameter gives `undefined` instead of an error. */
  valueSource(optional: boolean = false): (message: Message) => unknown {
    const source = this.optionalText('source')
    const fixed = this.fixedValue()
    if (source === undefined)
      return fixed === undefined ? this.fail(`${this.kind} needs "source", "value" or "file"`) : () => fixed
    return (message) => message.get(source) ?? fixed ?? (optional ? undefined : whenMissing(source, message))
  }

  construct<Kind extends keyof Constructs>(table: Kind, field: Field): Constructs[Kind] {
    return ConstructSettings.of(field, this.pipeline).build(table)
  }

  processors(): Processor {
    const fields = ['processor', 'processors'].flatMap((name) => {
      const field = this.get(name)
      if (typeof field?.raw !== 'string') return field?.oneOrMany() ?? []
      return field.raw.split(',').map((kind) => field.withValue(kind))
    })
    const processors = this.pipeline.context.problems.each(fields, (field) => this.construct('processors', field))
    return (value, message) => processors.reduce((input, process) => process(input, message as PipelineMessage), value)
  }

  childSteps(): CompiledStep[] {
    const { pipeline } = this
    return pipeline.context.problems.each(this.get('steps')?.items(), (field) => pipeline.compileStep(field, pipeline))
  }

  steps(): Step {
    const steps = this.childSteps()
    return (message) => runInOrder(steps, message as PipelineMessage)
  }

  fail(message: string): never {
    return this.field.fail(message, undefined, 'key')
  }
}

/** An answer without a body has no payload, and a proxy must still be able to pass it on. */
function whenMissing(address: string, message: Message): string {
  const isEmptyAnswer =
    address === 'response-payload:text' && message.get('response-metadata:status-code') !== undefined
  return isEmptyAnswer ? '' : missingParameter(address)
}

export function missingParameter(address: string): never {
  throw new Error(`The parameter "${address}" is missing`)
}

/** Stays synchronous unless a step is not, so that no other request comes between two steps that share a session. */
export function runInOrder(
  steps: readonly CompiledStep[],
  message: PipelineMessage,
  start: number = 0,
): void | Promise<void> {
  for (let index = start; index < steps.length; index++) {
    const pending = steps[index]!.run(message)
    if (pending) return pending.then(() => runInOrder(steps, message, index + 1))
  }
}
