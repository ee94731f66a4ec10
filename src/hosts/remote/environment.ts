import { createHash } from 'node:crypto'
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { writeAtomically } from '../../disk/disk-files'
import { privateFolder } from '../../disk/private-folder'
import { SETTINGS, type RunSettings } from './settings'

type Environment = Record<string, string | undefined>

// Node's own rule: spaces part the words, except inside double quotes, where a backslash escapes.
const WORD = String.raw`(?:"(?:[^"\\]|\\.)*"|[^\s"])+`
const REQUIRE = new RegExp(String.raw`(?<=^|\s)(?:--require(?:=|\s+)|-r\s+)(${WORD})|${WORD}`, 'g')
const OWN_LOADER = /mockweave-\w+[\\/]require-[\da-f]{16}\.cjs$/

/** The modules that `NODE_OPTIONS` requires, and the rest of its words. */
function splitOptions(nodeOptions: string = ''): { required: string[]; others: string[] } {
  const matches = [...nodeOptions.matchAll(REQUIRE)]
  const unquoted = (word: string): string =>
    word.replace(/"((?:[^"\\]|\\.)*)"/g, (_, inner: string) => inner.replace(/\\(.)/g, '$1'))
  return {
    required: matches.flatMap(([, module]) => (module === undefined ? [] : unquoted(module))),
    others: matches.flatMap(([word, module]) => (module === undefined ? word : [])),
  }
}

/** Under Plug'n'Play the preload lies in an archive, which Node can read only once Yarn's hook is in place. */
export function preloadsFor(preload: string): string[] {
  return [...splitOptions(process.env.NODE_OPTIONS).required.filter((module) => /\.pnp\.c?js$/.test(module)), preload]
}

/** The environment with which Node and Bun load the mocks before a program. */
export function withPreload(env: Environment, settings: RunSettings): Environment {
  // A run inside a run has settings of its own.
  const inForce = env[SETTINGS] ? (JSON.parse(env[SETTINGS]) as RunSettings) : settings
  const { required, others } = splitOptions(env.NODE_OPTIONS)
  const isComplete = required.length === 1 && OWN_LOADER.test(required[0]!)
  const modules = isComplete ? required : [...new Set([...inForce.preloads, ...required])]
  const forBun = `--preload=${JSON.stringify(inForce.preloads.at(-1)!.replaceAll('\\', '/'))}`.replace(
    /="(\S*)"$/,
    '=$1',
  )
  const { BUN_OPTIONS = '' } = env
  return {
    ...env,
    NODE_OPTIONS: ['--require', JSON.stringify(modules.length === 1 ? modules[0] : loaderOf(modules)), ...others].join(
      ' ',
    ),
    BUN_OPTIONS: BUN_OPTIONS.includes(forBun) ? BUN_OPTIONS : `${forBun} ${BUN_OPTIONS}`.trim(),
    [SETTINGS]: JSON.stringify(inForce),
  }
}

/**
 * One module that requires several, since Next.js 15 joins the values of a repeated `--require` into one path. The file is
 * left behind, because a process that outlives the run may still start others.
 */
function loaderOf(modules: readonly string[]): string {
  // The parent is the module from which Node preloads. Yarn's hook installs itself only if that one has required it.
  const code = `for (const name of ${JSON.stringify(modules)}) module.parent.require(name)\n`
  const path = join(privateFolder(), `require-${createHash('sha1').update(code).digest('hex').slice(0, 16)}.cjs`)
  if (!existsSync(path)) writeAtomically(path, code)
  return path
}
