import { setOwn, type JsonObject } from '../../basics/json'
import type { Answer } from '../../engine/route'
import type { Field } from '../../load/field'
import { referToCollection } from '../store/declaration'
import { withoutFields } from '../store/hidden'
import { refusalFor } from '../store/request-error'
import { authModule, compileGuard, type Guard } from './auth/guard-loader'
import { withTemplateNames, type MappingContext } from './context'
import { compileJsonObject } from './json-template'
import type { Hit } from './template-data'

type Next = (hit: Hit) => Answer

/** Does its work, and then either refuses the request or goes on to `next`, with more for templates to see. */
export type Effect = (hit: Hit, next: Next) => Answer

export interface Effects {
  /** For the rest of the mapping, whose templates may use the names that the effects add. */
  context: MappingContext
  guard?: Guard
  run: Effect
}

/** The keys `user`, `add`, `signIn` and `signOut` of a mapping, which take effect in this order. */
export function compileEffects(entry: Field, outer: MappingContext): Effects {
  const [user, add, signIn, signOut] = ['user', 'add', 'signIn', 'signOut'].map((key) => entry.get(key))
  const names = [(user ?? signIn ?? signOut) && 'user', add && 'added', signIn && 'token']
  const context = withTemplateNames(
    outer,
    names.filter((name) => name !== undefined),
  )
  const { problems } = context
  if (signIn && signOut?.boolean())
    problems.error(signOut.problem('"signIn" and "signOut" cannot both be given', 'Keep one of them.', 'key'))
  const effects = [
    add && problems.attempt(() => compileAdd(add, context)),
    signIn && problems.attempt(() => authModule().compileSignIn(signIn, context)),
    signOut?.boolean() ? authModule().compileSignOut(signOut, context) : undefined,
  ].filter((effect) => effect !== undefined)
  return {
    context,
    guard: problems.attempt(() => compileGuard(entry.child('user'), context)),
    run: (hit, respond) => effects.reduceRight<Next>((next, effect) => (given) => effect(given, next), respond)(hit),
  }
}

/** Each item can use those before it, as `added.teams.id`. If one is refused, none is added. */
function compileAdd(field: Field, context: MappingContext): Effect {
  const additions = context.problems.each(field.entries(), (entry) => ({
    name: entry.name,
    find: referToCollection(entry, context, entry.name),
    render: compileJsonObject(entry, context),
  }))
  return (hit, next) => {
    const { session } = hit.exchange
    const added: JsonObject = {}
    const undos: (() => void)[] = []
    try {
      for (const { name, find, render } of additions) {
        const source = find(session)
        const collection = source.open(session)
        const item = collection.add(render(hit.with({ added })))
        undos.push(() => collection.remove(item))
        setOwn(added, name, withoutFields(item, source.hidden))
      }
    } catch (error) {
      for (const undo of undos) undo()
      return refusalFor(error)
    }
    return next(hit.with({ added }))
  }
}
