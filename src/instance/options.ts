import { isRecord, own } from '../basics/json'
import { isMswHandler } from '../formats/msw/recognition'
import { IN_A_LIST } from './arguments'
import { DEFAULT_LIMITS } from '../basics/limits'
import { isRegExp } from '../basics/non-data'
import { suggest } from '../basics/suggest'
import type { MockOptions } from './types'

/** The types that an option may have, as `typeof` names them. Those with none are checked apart. */
const OPTION_TYPES: Record<keyof MockOptions, string[]> = {
  root: ['string'],
  baseUrl: ['string'],
  onUnmatched: [],
  passthrough: [],
  strict: ['boolean'],
  timers: ['string'],
  scenario: ['string', 'list'],
  seed: [],
  globals: ['object'],
  extensions: ['object'],
  record: ['string'],
  redact: ['list', 'object'],
  ignore: ['list'],
  coverage: ['boolean', 'string'],
  limits: ['object'],
  contract: ['string', 'list', 'object'],
  openapi: ['object'],
  wiremock: ['object'],
}
const OPTION_NAMES = Object.keys(OPTION_TYPES)
const MIGRATION_HINTS: Record<string, string> = {
  onUnhandledRequest: "Write onUnmatched: 'fail', 'warn' or 'passthrough'.",
  allowUnmocked: "Write onUnmatched: 'passthrough'.",
}
const POLICIES = ['fail', 'warn', 'passthrough']
const EXTENSION_KINDS = ['steps', 'builders', 'generators', 'processors', 'conditions', 'rulesBehaviours', 'helpers']

/** Refuses the slips that would otherwise be ignored in JavaScript. */
export function checkOptions(options: MockOptions): void {
  const expect = (what: string, names: readonly string[], known: readonly string[]): void => {
    const unknown = names.find((name) => !known.includes(name))
    if (unknown !== undefined)
      throw new TypeError(`Unknown ${what} "${unknown}". ${own(MIGRATION_HINTS, unknown) ?? suggest(unknown, known)}`)
  }
  if (!isRecord(options) || isMswHandler(options) || 'request' in options)
    throw new TypeError(`The second argument is the options. ${IN_A_LIST}`)
  for (const [name, types] of Object.entries(OPTION_TYPES)) {
    const value: unknown = Reflect.get(options, name)
    if (value && types.length > 0 && !types.includes(Array.isArray(value) ? 'list' : typeof value))
      throw new TypeError(
        `The option ${name} must be of the type ${types.join(' or ')}${name === 'openapi' ? '. To name a document, use the option contract' : ''}`,
      )
  }
  const {
    onUnmatched,
    seed,
    passthrough,
    limits = {},
    extensions = {},
    wiremock,
    redact,
    ignore,
  } = options as MockOptions
  expect('option', Object.keys(options), OPTION_NAMES)
  expect('OpenAPI setting', Object.keys(options.openapi ?? {}), ['live', 'examples'])
  if (((options as MockOptions).openapi?.examples ?? 'match') !== 'match')
    throw new TypeError("The option openapi.examples can only be 'match'")
  expect('WireMock setting', Object.keys(wiremock ?? {}), ['globalTemplating'])
  const nameLists = isRecord(redact) ? Object.values(redact) : [redact]
  if (isRecord(redact)) expect('key of redact', Object.keys(redact), ['add', 'keep'])
  if (!nameLists.every((names) => !names || (Array.isArray(names) && names.every(isNameRule))))
    throw new TypeError('The option redact takes lists of names and regexes')
  if (ignore && !ignore.every((name) => typeof name === 'string'))
    throw new TypeError('The option ignore takes a list of names')
  if (options.timers !== undefined) expect('value of timers', [String(options.timers)], ['real', 'fake'])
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
  return typeof rule === 'function' || isNameRule(rule)
}

function isNameRule(rule: unknown): boolean {
  return typeof rule === 'string' || isRegExp(rule)
}

/** Whether an environment variable turns something on. */
export function isOn(value: string | undefined): boolean {
  return value !== undefined && !/^(0|false|)$/i.test(value)
}
