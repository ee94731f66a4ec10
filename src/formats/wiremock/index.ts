import { basename, dirname, join } from 'pathe'
import { MockFileError } from '../../basics/errors'
import { own, setOwn } from '../../basics/json'
import { oneOf, valueCheck } from '../../engine/check'
import type { Route } from '../../engine/route'
import { Field } from '../../load/field'
import type { FormatContext } from '../format'
import { createStubContext, type StubContext } from './context'
import { compileRequest } from './request'
import { compileResponse, isTimed } from './response'

const STUB_KEYS = [
  'id',
  'uuid',
  'name',
  'request',
  'response',
  'priority',
  'persistent',
  'metadata',
  'insertionIndex',
  'scenarioName',
  'requiredScenarioState',
  'newScenarioState',
  '$schema',
]
const NEEDS_THE_JVM = ['postServeActions', 'serveEventListeners']
const DEFAULT_PRIORITY = 5
const STARTED = 'Started'

/** Compiles a file of one stub or many. */
export function compile(root: Field, context: FormatContext): Route[] {
  let folder = root.document.folder
  while (basename(folder) !== 'mappings' && dirname(folder) !== folder) folder = dirname(folder)
  const home = basename(folder) === 'mappings' ? dirname(folder) : root.document.folder
  return compileStubs([root], createStubContext(context, join(home, '__files')))
}

/** Compiles the folder `mappings`, beside which `__files` lies. */
export function compileFolder(folder: string, context: FormatContext): Route[] {
  const { files, problems } = context
  const paths = files.walk(folder).filter((path) => /\.json$/i.test(path))
  if (paths.length === 0)
    throw new MockFileError([{ file: files.nameOf(folder), message: 'The folder holds no WireMock stub (*.json)' }])
  const roots = problems.each(paths, (path) => new Field(files.document(path, { mayBeLoose: () => true })))
  return compileStubs(roots, createStubContext(context, join(dirname(folder), '__files')))
}

function compileStubs(roots: readonly Field[], context: StubContext): Route[] {
  const { problems } = context
  const stubs = problems.each(roots, (root) => root.get('mappings')?.items() ?? [root]).flat()
  // The lowest priority number wins, and among equals the stub that was loaded last.
  return problems
    .each(stubs, (stub) => ({
      route: compileStub(stub, context),
      priority: stub.get('priority')?.integer(Number.MIN_SAFE_INTEGER) ?? DEFAULT_PRIORITY,
    }))
    .reverse()
    .sort((a, b) => a.priority - b.priority)
    .map(({ route }) => route)
}

function compileStub(stub: Field, context: StubContext): Route {
  const { problems, defaultState } = context
  problems.checkKeys(stub, [...STUB_KEYS, ...NEEDS_THE_JVM])
  for (const listeners of NEEDS_THE_JVM.flatMap((key) => stub.get(key) ?? []))
    for (const listener of listeners.isList ? listeners.items() : listeners.entries())
      problems.error(
        listener.problem(
          `The extension "${listener.get('name')?.text() ?? listener.name}" in "${listeners.name}" runs only in WireMock itself`,
          'Remove it, and make that call from the test.',
        ),
      )

  const { label, target, checks, params, claimsAssets } = compileRequest(
    stub.get('request') ?? stub.withValue({}),
    context,
  )
  const respond = compileResponse(stub.get('response') ?? stub.withValue({}), params, context)
  const [scenario, required, next] = ['scenarioName', 'requiredScenarioState', 'newScenarioState'].map((key) =>
    stub.get(key)?.text(),
  )
  if (scenario !== undefined) setOwn(defaultState, scenario, STARTED)
  const stateChecks =
    scenario === undefined || required === undefined
      ? []
      : [
          valueCheck(
            {
              name: `state.${scenario}`,
              reads: 'state',
              distance: 0.9,
              read: ({ session }) => [String(own(session.state, scenario))],
            },
            oneOf([required]),
          ),
        ]

  return {
    label: stub.get('name')?.text() ?? label,
    location: () => stub.location(),
    target,
    claimsAssets,
    transport: isTimed(stub.get('response')) ? 'stream' : undefined,
    checks: [...checks, ...stateChecks],
    respond: (exchange) => {
      if (scenario !== undefined && next !== undefined) exchange.session.setState({ [scenario]: next })
      return respond(exchange)
    },
  }
}
