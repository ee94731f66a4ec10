import { isJsonObject, stringifyJson, type Json, type JsonObject } from '../../basics/json'
import { getOrCreate } from '../../basics/once'
import type { Traits } from './traits'

/** One request to the real service and its answer, with no secret left in them. */
export interface Call {
  id: string
  identity: string
  pattern: Json
  traits: Traits
  response: JsonObject
  /** Calls of one run are counted together at replay: they came from one test, between two resets. */
  run: string
  /** Its place among them. */
  arrival: number
  test?: string
  isHook?: boolean
}

/** A mapping to be, for some of the calls of one request. */
export interface Variant {
  /** `false` is no value. */
  conditions: [trait: string, value: string | boolean][]
  test?: string
  calls: readonly Call[]
  /** The calls whose answers it gives in turn. */
  turns: readonly Call[]
}

const CONDITIONAL = ['headers.if-none-match', 'headers.if-modified-since']

const answers = new WeakMap<JsonObject, string>()

export function answerOf({ response }: Pick<Call, 'response'>): string {
  return getOrCreate(answers, response, () => stringifyJson(response))
}

/** Mappings, in order, with which each run gets its own answers again, whichever other runs came first. */
export function planVariants(calls: readonly Call[]): Variant[] | undefined {
  // A 304 answers only a client that has the body.
  const validated = calls.filter(({ response }) => response.status === 304)
  const validators = (call: Call): string => String(CONDITIONAL.map((name) => call.traits[name] ?? ''))
  const keys = new Set(validated.map(validators).filter((key) => key !== ','))
  const classes = classesOf(calls, (call) => (keys.size > 0 && keys.has(validators(call)) ? validators(call) : ''))
  const [plain] = [classes.get(''), classes.delete('')]
  const planned = [...classes.values()].map((members) => {
    const asked = conditionsOf(members[0]!, CONDITIONAL).filter(([, value]) => value !== false)
    return planClass(members)?.map((variant) => ({ ...variant, conditions: [...asked, ...variant.conditions] }))
  })
  return allOf([...planned, plain ? planClass(plain) : []])
}

const planClass = (calls: readonly Call[]): Variant[] | undefined => byTraits(calls) ?? byTest(calls)

function byTraits(calls: readonly Call[]): Variant[] | undefined {
  if (isConstant(calls)) return [{ conditions: [], calls, turns: calls.slice(0, 1) }]
  const names = [...new Set(calls.flatMap(({ traits }) => Object.keys(traits)))]
    .filter((name) => calls.some(({ traits }) => traits[name] !== calls[0]!.traits[name]))
    .sort((a, b) => Number(/authorization/.test(b)) - Number(/authorization/.test(a)))
  const split = (by: readonly string[], turnsOf: typeof agreedTurns): Variant[] | undefined => {
    const classes =
      by.length === 0 ? [calls] : classesOf(calls, (call) => stringifyJson(conditionsOf(call, by))).values()
    const variants = [...classes].map((members) => {
      const turns = turnsOf(members)
      return turns && [{ conditions: conditionsOf(members[0]!, by), calls: members, turns }]
    })
    // `Accept: text/csv` also takes a list that holds it, and a header's presence takes any value.
    const weight = ({ conditions }: Variant): number =>
      conditions.reduce((sum, [, value]) => sum + (typeof value === 'string' ? value.length + 1 : 0), 0)
    return allOf(variants)?.sort((a, b) => weight(b) - weight(a))
  }
  const oneAnswer = (members: readonly Call[]): Call[] | undefined => (isConstant(members) ? [members[0]!] : undefined)
  // The order of requests is less sure to recur than what they say, so a header that explains all comes first.
  return (
    firstOf(names, (name) => split([name], oneAnswer)) ??
    firstOf([[], ...names.map((name) => [name]), names], (by) => split(by, agreedTurns))
  )
}

/** The first test's mappings name none, and so serve every test that agrees with it, or that has no name. */
function byTest(calls: readonly Call[]): Variant[] | undefined {
  const classes = [...classesOf(calls, ({ test }) => test ?? '')].sort(
    ([a], [b]) => Number(b === '') - Number(a === ''),
  )
  const plans = classes.map(([, members]) => byTraits(members))
  if (plans.includes(undefined)) return undefined
  const [general, ...others] = plans as Variant[][]
  const isPlain = (plan: readonly Variant[]): boolean => plan.length === 1 && plan[0]!.conditions.length === 0
  const own = others.flatMap((plan) => {
    const [first, shared] = [plan[0]!, general![0]!]
    const mayShare = isPlain(plan) && isPlain(general!) && answerOf(first.turns[0]!) === answerOf(shared.turns[0]!)
    const merged = mayShare ? [...shared.calls, ...first.calls] : undefined
    const turns = merged && agreedTurns(merged)
    if (!turns) return plan.map((variant) => ({ ...variant, test: first.calls[0]!.test }))
    general![0] = { ...shared, calls: merged, turns }
    return []
  })
  return [...own, ...general!]
}

/** The longest run, if every other is a beginning of it. */
function agreedTurns(calls: readonly Call[]): readonly Call[] | undefined {
  const runs = [...classesOf(calls, ({ run }) => run).values()].map((run) => run.sort((a, b) => a.arrival - b.arrival))
  // A hook's calls are counted with those of whichever test runs next.
  if (runs.length > 1 && calls.some(({ isHook }) => isHook) && !isConstant(calls)) return undefined
  return runs.reduce<readonly Call[] | undefined>((longest, run) => longest && longerIfAgreeing(longest, run), [])
}

function longerIfAgreeing(a: readonly Call[], b: readonly Call[]): readonly Call[] | undefined {
  const [shorter, longer] = a.length < b.length ? [a, b] : [b, a]
  return shorter.every((call, index) => answerOf(call) === answerOf(longer[index]!)) ? longer : undefined
}

function isConstant(calls: readonly Call[]): boolean {
  const first = answerOf(calls[0]!)
  return calls.every((call) => answerOf(call) === first)
}

function conditionsOf({ traits }: Call, names: readonly string[]): Variant['conditions'] {
  return names.map((name) => [name, traits[name] ?? false])
}

function classesOf(calls: readonly Call[], keyOf: (call: Call) => string): Map<string, Call[]> {
  const classes = new Map<string, Call[]>()
  for (const call of calls) getOrCreate(classes, keyOf(call), (): Call[] => []).push(call)
  return classes
}

function allOf(plans: readonly (Variant[] | undefined)[]): Variant[] | undefined {
  return plans.includes(undefined) ? undefined : (plans as Variant[][]).flat()
}

function firstOf<Item>(items: readonly Item[], plan: (item: Item) => Variant[] | undefined): Variant[] | undefined {
  for (const item of items) {
    const variants = plan(item)
    if (variants) return variants
  }
  return undefined
}

/** Repeats at the end are left out, since the last answer repeats anyway. */
export function mappingOf(
  { conditions, test, turns }: Pick<Variant, 'conditions' | 'test'> & { turns: readonly Pick<Call, 'response'>[] },
  pattern: Json,
): JsonObject {
  const last = answerOf(turns.at(-1)!)
  const responses = turns
    .slice(0, turns.findLastIndex((call) => answerOf(call) !== last) + 2)
    .map(({ response }) => response)
  return {
    request: conditions.length === 0 ? pattern : withConditions(pattern, conditions),
    exact: true,
    ...(test !== undefined && { test }),
    ...(responses.length === 1 ? { response: responses[0]! } : { responses }),
  }
}

function withConditions(pattern: Json, conditions: Variant['conditions']): JsonObject {
  const [method, ...path] = String(isJsonObject(pattern) ? '' : pattern).split(' ')
  const fields: JsonObject = isJsonObject(pattern) ? { ...pattern } : { method: method!, path: path.join(' ') }
  for (const [trait, value] of conditions) {
    const [, key, name] = /^(\w+)\.(.*)$/s.exec(trait)!
    const matcher: Json = typeof value === 'string' ? { equals: value } : { exists: value }
    fields[key!] = { ...(fields[key!] as JsonObject | undefined), [name!]: matcher }
  }
  return fields
}
