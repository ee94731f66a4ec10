import type { Budget } from '../budget'

/** A call of a helper. `Scope` is what the format passes to every rendering, such as the request. */
export interface HelperCall<Scope> {
  args: unknown[]
  hash: Record<string, unknown>
  scope: Scope
  budget: Budget
  /** The template's `this`. */
  context: unknown
  /** The data that the rendering began with. */
  root: Record<string, unknown>
  /** Set when it is called as a block. `data` becomes `@names`, and `params` fills `as |names|`. */
  block?(context: unknown, data?: Record<string, unknown>, params?: unknown[]): string
  otherwise(): string
}

export type Helper<Scope> = (call: HelperCall<Scope>) => unknown

/** One flavour of Handlebars: its helpers, its data and how it prints. */
export interface Dialect<Scope> {
  helpers: Readonly<Record<string, Helper<Scope>>>
  /** If given, any other first name outside a block is an error. */
  names?: readonly string[]
  /** Whether a name that a block's context lacks is looked for in the contexts around it. */
  looksInOuterContexts?: boolean
  /** Whether the line on which a block's tag stands alone stays in the output. */
  keepsStandaloneLines?: boolean
  /** Helpers whose bare name is that of a value. */
  needArguments?: readonly string[]
  /** Names under which a value is a list only if it repeats. `#each` takes a single one for a list of one. */
  repeatable?: readonly string[]
  print(value: unknown): string
  /** Lets a helper refuse its literal arguments, or prepare for them, at load. */
  inspect?(helper: string, literals: unknown[], settings: string[]): void
}

export interface Rendering<Scope> {
  data: Record<string, unknown>
  scope: Scope
  budget: Budget
  /** Applied to `{{x}}`, and not to `{{{x}}}`. */
  escape?(text: string, value: unknown): string
}

export interface Template<Scope> {
  text(rendering: Rendering<Scope>): string
  /** The value itself if the template is exactly one `{{expression}}`, and else its text. */
  value(rendering: Rendering<Scope>): unknown
}
