import type { PathShape, Route } from '../../engine/route'
import type { Field } from '../../load/field'
import { demandCount } from '../../load/on-demand'
import { Problems } from '../../load/problems'
import type { MappingContext } from './context'
import { compileMapping } from './mapping'

/** For each entry of a list, its shape if it compiled without fault from its own text alone. */
type Shapes = (PathShape | null)[]

const WORTH_DEFERRING = 8

/**
 * Compiles the mappings of one list. A test file uses few of them, so one that an earlier load found sound waits for its
 * first request. One that names a file or needs a further module never waits, since those can change or be missing.
 */
export class MappingCompiler {
  readonly #topic?: string
  readonly #known?: Shapes
  readonly #found: Shapes = []

  constructor(
    private readonly entries: readonly Field[],
    private readonly context: MappingContext,
  ) {
    const { files, thorough, extensions, base, hasLiteralValues, parsers } = context
    const [first] = entries
    if (thorough || extensions || entries.length < WORTH_DEFERRING || first!.document.text === undefined) return
    this.#topic = JSON.stringify([
      'shapes',
      first!.path,
      base.origin,
      base.prefix,
      hasLiteralValues,
      [...parsers.keys()],
    ])
    this.#known = files.cache?.read(this.#topic, first!.document.text)?.data as Shapes | undefined
  }

  compile(entry: Field): Route {
    const { context } = this
    const index = Number(entry.key)
    const shape = this.#known?.[index]
    if (shape) return deferred(shape, entry, context)
    const needs = (): number => demandCount() + context.files.lookups
    const before = needs()
    const route = compileMapping(entry, context)
    if (needs() === before) this.#found[index] = route.shape
    return route
  }

  /** Call it once all have been compiled. */
  remember(): void {
    const { files, problems } = this.context
    if (this.#topic && !this.#known && problems.isClean)
      files.cache?.write(this.#topic, this.entries[0]!.document.text!, this.#found)
  }
}

const COMPILED = Symbol('compiled')
type Deferred = Route & { [COMPILED](): Route }

// Own and enumerable, so that a copy of the route has them too.
const MEMBERS: PropertyDescriptorMap = Object.fromEntries(
  (
    [
      'label',
      'location',
      'checks',
      'respond',
      'claimsAssets',
      'isGraphql',
      'isRecorded',
      'fixedReplies',
    ] satisfies (keyof Route)[]
  ).map((name) => [
    name,
    {
      enumerable: true,
      get(this: Deferred): unknown {
        return this[COMPILED]()[name]
      },
    },
  ]),
)

function deferred(shape: PathShape, entry: Field, context: MappingContext): Route {
  let route: Route | undefined
  const compile = (): Route => {
    const problems = new Problems()
    const compiled = compileMapping(entry, { ...context, problems })
    problems.throwIfAny()
    return compiled
  }
  return Object.defineProperties({ shape, [COMPILED]: () => (route ??= compile()) }, MEMBERS) as Deferred
}
