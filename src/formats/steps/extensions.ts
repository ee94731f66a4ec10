import type { Random } from '../../engine/random'

/** A parameter as it is read: a NUMBER is a `bigint`, a DECIMAL a `number`, and a collection an array. */
export type ParameterValue = string | bigint | number | (string | bigint | number)[]

export type ParameterType = 'STRING' | 'NUMBER' | 'DECIMAL' | `${'LIST' | 'SET'}_OF_${'STRING' | 'NUMBER' | 'DECIMAL'}`
export type MergePolicy = 'REPLACE' | 'LEAVE' | 'CONCAT' | 'REMOVE'

/** One request on its way through a pipeline. An address is `name` or `context:name`. */
export interface Message {
  get(address: string): ParameterValue | undefined
  /** The default type is STRING, and the default policy REPLACE. */
  set(address: string, value: unknown, options?: { type?: ParameterType; merge?: MergePolicy }): void
  /** Answers the request, with the `response-*` contexts as they stand. The first answer wins. */
  respond(body: unknown): void
  /** The seeded generator. */
  readonly random: Random
}

/** The settings of one use of a step or construct, whichever syntax they are written in. */
export interface Settings {
  /** A setting as it was typed. If it is missing, that is a load error. */
  text(name: string): string
  optionalText(name: string): string | undefined
  /** `false` if it is missing. */
  flag(name: string): boolean
  integer(name: string): number
  /** The text of the file that the setting names. */
  fileText(name: string): string
  /** Reads `source`, `value` and `file`. */
  valueSource(): (message: Message) => unknown
  /** `processor` or `processors`, as one. */
  processors(): Processor
  /** The nested `steps`, as one. */
  steps(): Step
  /** Ends the load with an error at this construct. */
  fail(message: string): never
}

export type Step = (message: Message) => void | Promise<void>
export type Builder = (message: Message) => unknown
export type Generator = (message: Message) => unknown
/** `value` is `null` or `undefined` if an earlier processor found nothing. */
export type Processor = (value: unknown, message: Message) => unknown
/** Its operand is the setting `value`. It is called for a missing parameter too. */
export type ConditionBehaviour = (value: ParameterValue | undefined, message: Message) => boolean
/** Gives the ids of the steps to run. `passed` holds those of the passing rules, or else the default step. */
export type RulesBehaviour = (passed: readonly string[], all: readonly string[]) => readonly string[]

type ByName<Construct> = Readonly<Record<string, (settings: Settings) => Construct>>

/** Your own steps and constructs. Each is called once at load with its settings, and returns what runs on requests. */
export interface Extensions {
  steps?: ByName<Step>
  builders?: ByName<Builder>
  generators?: ByName<Generator>
  processors?: ByName<Processor>
  conditions?: ByName<ConditionBehaviour>
  rulesBehaviours?: ByName<RulesBehaviour>
  /** Handlebars helpers. Each gets its arguments, and then an object of its `name=value` ones. */
  helpers?: Readonly<Record<string, (...args: never[]) => unknown>>
}
