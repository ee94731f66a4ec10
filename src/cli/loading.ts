import { pathToFileURL } from 'node:url'
import { InvalidArgumentError, type Command } from 'commander'
import { resolve } from '../basics/resolve-path'
import { DEFAULT_LIMITS, type Limits } from '../basics/limits'
import { suggest } from '../basics/suggest'
import type { Extensions } from '../formats/steps/extensions'
import type { Caller } from '../instance/platform'
import type { MockOptions } from '../instance/types'

export interface LoadFlags {
  root?: string
  extensions?: string
  globalTemplating?: boolean
  limit?: Partial<Limits>
  ignore?: string[]
  contract?: string[]
  live?: boolean
  scenario?: string[]
}

/** Paths on the command line start from the working folder. */
export const WORKING_FOLDER: Caller = { folder: resolve('.'), position: () => undefined }

/** The flags of every command that loads mocks. */
export function withLoadFlags(command: Command): Command {
  return withIgnoreFlag(command)
    .option('--root <folder>', 'where file references are tried last (default: the working folder)')
    .option('--extensions <module>', 'a module whose default export is the option "extensions"')
    .option(
      '--contract <file>',
      'hold every answer to this OpenAPI document (repeatable)',
      (file, files: string[] = []) => [...files, file],
    )
    .option('--live', 'let OpenAPI documents answer as a working back end')
    .option('--global-templating', 'render every WireMock response as a template')
    .option('--limit <name=number>', 'change a limit, such as bodyBytes=100000000 (repeatable)', addLimit)
}

export function withScenarioFlag(command: Command): Command {
  return command.option('--scenario <names>', 'the scenarios to begin in, with commas', addNames)
}

export function withIgnoreFlag(command: Command): Command {
  const help = 'names in a query, a form or JSON that recordings and HAR files leave out of matching, with commas'
  return command.option('--ignore <names>', help, addNames)
}

export function addNames(text: string, names: readonly string[] = []): string[] {
  return [...names, ...text.split(',').filter(Boolean)]
}

function addLimit(text: string, limits: Partial<Limits> = {}): Partial<Limits> {
  const [name = '', value = ''] = text.split('=')
  if (!Object.hasOwn(DEFAULT_LIMITS, name)) throw new InvalidArgumentError(suggest(name, Object.keys(DEFAULT_LIMITS))!)
  return { ...limits, [name]: numberBetween(0, Infinity)(value) }
}

export function numberBetween(min: number, max: number): (text: string) => number {
  return (text) => {
    if (text.trim() !== '' && Number(text) >= min && Number(text) <= max) return Number(text)
    throw new InvalidArgumentError(
      max === Infinity ? `It must be a number of ${min} or more.` : `It must be a number from ${min} to ${max}.`,
    )
  }
}

export async function optionsFrom({
  root = '.',
  extensions,
  globalTemplating,
  limit,
  ignore,
  contract,
  live,
  scenario,
}: LoadFlags): Promise<MockOptions> {
  const module =
    extensions === undefined
      ? undefined
      : ((await import(pathToFileURL(resolve(extensions)).href)) as { default?: Extensions })
  return {
    root: resolve(root),
    extensions: module?.default,
    wiremock: { globalTemplating },
    limits: limit,
    ignore,
    contract,
    scenario,
    openapi: { live },
  }
}
