import { normalize } from 'pathe'
import { callSites } from '../../basics/call-sites'
import { workerState, type ModuleNode, type Task } from './api'

function modules(): Map<string, ModuleNode> {
  const state = workerState()
  return state?.evaluatedModules?.idToModuleMap ?? state?.moduleCache ?? new Map()
}

const isEntryOf = (file: Task, id: string): boolean =>
  id === file.filepath || workerState()!.config.setupFiles.includes(id)

/**
 * Angular bundles tests with esbuild. For CommonJS, that wraps each module in a function that runs once, when the first file
 * calls it, and so after Vitest has evaluated the chunk that holds it.
 */
function chunkBeingInitialised(): string | undefined {
  const sites = callSites(50)
  const wrapper = sites.findIndex((site) => /^__(init|require)$/.test(site.getFunctionName() ?? ''))
  return wrapper > 0 ? normalize(sites[wrapper - 1]!.getFileName() ?? '') : undefined
}

/** A module that Vitest runs once for several test files, as under `isolate: false` or in a vm pool. */
export class SharedModule {
  #evaluation?: unknown

  private constructor(private readonly id: string) {}

  /** The one whose top level is running now, if any. */
  static beingImported(file: Task): SharedModule | undefined {
    if (workerState()!.config.isolate !== false) return undefined
    const chunk = chunkBeingInitialised()
    if (chunk && modules().has(chunk) && !isEntryOf(file, chunk)) return new SharedModule(chunk)
    const running = new Map([...modules()].filter(([, { evaluated, promise }]) => promise && !evaluated))
    const shared = [...running].filter(([id]) => !isEntryOf(file, id))
    const innermost = shared.findLast(([, { imports = [] }]) => ![...imports].some((id) => running.has(id)))
    const [id] = innermost ?? shared.at(-1) ?? []
    return id === undefined ? undefined : new SharedModule(id)
  }

  /** After `vi.resetModules()`, the next import runs it again. */
  isDiscarded(): boolean {
    const evaluation = modules().get(this.id)?.promise
    return !evaluation || evaluation !== (this.#evaluation ??= evaluation)
  }

  isImportedBy(file: Task): boolean {
    const reached = new Set([this.id])
    for (const id of reached) for (const importer of modules().get(id)?.importers ?? []) reached.add(importer)
    return [...reached].some((id) => isEntryOf(file, id))
  }

  /** A vm pool drops all modules after each batch of files. */
  endsWith(file: Task): boolean {
    const { config, ctx } = workerState()!
    return config.pool?.startsWith('vm') === true && ctx?.files?.at(-1)?.filepath === file.filepath
  }
}
