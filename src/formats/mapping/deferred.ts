import type { Route } from '../../engine/route'
import type { Target } from '../../engine/target'
import type { Field } from '../../load/field'
import type { DocumentCache } from '../../load/parse-cache'
import { Problems } from '../../load/problems'
import { deferredRoute } from '../deferred-route'
import type { MappingContext } from './context'
import { compileMapping } from './mapping'
import { isSelfContained } from './self-contained'

/** For each entry of a list, its target if it compiled without fault from its own text alone. */
type Targets = (Target | null)[]

const WORTH_DEFERRING = 8

/**
 * Compiles the mappings of one list. A test file uses few of them, so one that an earlier load found sound waits for its
 * first request, provided that it is self-contained.
 */
export class MappingCompiler {
  readonly #cache?: DocumentCache
  readonly #topic: string = ''
  readonly #known?: Targets
  readonly #found: Targets = []

  constructor(
    entries: readonly Field[],
    private readonly context: MappingContext,
  ) {
    const { lint, extensions, base, hasLiteralValues, parsers, limits, fillers, ignore } = context
    if (lint || extensions || entries.length < WORTH_DEFERRING) return
    const { document, path } = entries[0]!
    const setting = [base.origin, base.prefix, hasLiteralValues, [...parsers.keys()], limits, fillers.length, ignore]
    this.#cache = document.cache
    this.#topic = JSON.stringify(['targets', path, setting])
    this.#known = this.#cache?.read(this.#topic)?.data as Targets | undefined
  }

  compile(entry: Field): Route {
    const { context } = this
    const index = Number(entry.key)
    const target = this.#known?.[index]
    if (target) return deferredRoute(target, () => compileAlone(entry, context))
    const route = compileMapping(entry, context)
    if (this.#cache && !this.#known && isSelfContained(entry, context)) this.#found[index] = route.target
    return route
  }

  /** Call it once all have been compiled. */
  remember(): void {
    if (!this.#known && this.context.problems.isClean) this.#cache?.write(this.#topic, this.#found)
  }
}

function compileAlone(entry: Field, context: MappingContext): Route {
  const problems = new Problems()
  const route = compileMapping(entry, { ...context, problems })
  problems.throwIfAny()
  return route
}
