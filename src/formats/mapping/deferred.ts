import type { PathShape, Route } from '../../engine/route'
import type { Field } from '../../load/field'
import { demandCount } from '../../load/on-demand'
import type { DocumentCache } from '../../load/parse-cache'
import { Problems } from '../../load/problems'
import { deferredRoute } from '../deferred-route'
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
  readonly #cache?: DocumentCache
  readonly #topic: string = ''
  readonly #known?: Shapes
  readonly #found: Shapes = []

  constructor(
    entries: readonly Field[],
    private readonly context: MappingContext,
  ) {
    const { lint, extensions, base, hasLiteralValues, parsers, limits, fillers, ignore } = context
    if (lint || extensions || entries.length < WORTH_DEFERRING) return
    const { document, path } = entries[0]!
    const setting = [base.origin, base.prefix, hasLiteralValues, [...parsers.keys()], limits, fillers.length, ignore]
    this.#cache = document.cache
    this.#topic = JSON.stringify(['shapes', path, setting])
    this.#known = this.#cache?.read(this.#topic)?.data as Shapes | undefined
  }

  compile(entry: Field): Route {
    const { context } = this
    const index = Number(entry.key)
    const shape = this.#known?.[index]
    if (shape) return deferredRoute(shape, () => compileAlone(entry, context))
    const needs = (): number => demandCount() + context.files.lookups
    const before = needs()
    const route = compileMapping(entry, context)
    if (needs() === before && !route.live) this.#found[index] = route.shape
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
