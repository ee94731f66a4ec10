import { DEFAULT_LIMITS } from '../basics/limits'
import { suggest } from '../basics/suggest'
import type { MockOptions } from './types'

const OPTION_NAMES: Record<keyof MockOptions, 1> = {
  root: 1,
  baseUrl: 1,
  onUnmatched: 1,
  passthrough: 1,
  seed: 1,
  globals: 1,
  extensions: 1,
  record: 1,
  redact: 1,
  coverage: 1,
  limits: 1,
  wiremock: 1,
}
const POLICIES = ['fail', 'warn', 'passthrough']
const EXTENSION_KINDS = ['steps', 'builders', 'generators', 'processors', 'conditions', 'rulesBehaviours', 'helpers']

/** Refuses the slips that would otherwise be ignored in JavaScript. */
export function checkOptions(options: MockOptions): void {
  const expect = (what: string, names: readonly string[], known: readonly string[]): void => {
    const unknown = names.find((name) => !known.includes(name))
    if (unknown !== undefined) throw new TypeError(`Unknown ${what} "${unknown}". ${suggest(unknown, known)}`)
  }
  const { onUnmatched, seed, passthrough, limits = {}, extensions = {} } = options
  expect('option', Object.keys(options), Object.keys(OPTION_NAMES))
  expect('limit', Object.keys(limits), Object.keys(DEFAULT_LIMITS))
  expect('kind of extension', Object.keys(extensions), EXTENSION_KINDS)
  if (onUnmatched !== undefined && typeof onUnmatched !== 'function')
    expect('onUnmatched', [String(onUnmatched)], POLICIES)
  for (const [name, value] of Object.entries(limits))
    if (value !== undefined && !(typeof value === 'number' && value >= 0))
      throw new TypeError(`The option limits.${name} must be a number of 0 or more`)
  for (const rule of [passthrough ?? []].flat())
    if (!isPassthroughRule(rule))
      throw new TypeError(
        `The option passthrough takes hosts, URL prefixes, regexes and functions, not ${String(rule)}`,
      )
  if (seed !== undefined && seed !== 'random' && !Number.isFinite(seed))
    throw new TypeError("The option seed must be a number or 'random'")
}

// Such as an unset environment variable in the list, which as a regex would match every URL.
function isPassthroughRule(rule: unknown): boolean {
  if (typeof rule === 'string') return !rule.includes('://') || URL.canParse(rule)
  return typeof rule === 'function' || Object.prototype.toString.call(rule) === '[object RegExp]'
}

/** Whether an environment variable turns something on. */
export function isOn(value: string | undefined): boolean {
  return value !== undefined && !/^(0|false|)$/i.test(value)
}
