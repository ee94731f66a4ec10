// Every Node process under `mockweave run` starts with this module.
import { createRequire } from 'node:module'
import { join } from 'pathe'
import { MockInstance } from '../instance/mock-instance'
import { routesAsSource } from '../instance/source-loader'
import { intercept } from '../hosts/node/intercept'
import { keepNextCachesOut } from '../integrations/next/caches'
import { throughHotReloads } from '../integrations/next/hot-reload'
import { nodePlatform } from '../hosts/node/platform'
import { remoteRoute } from '../hosts/remote/remote-route'
import { SETTINGS, type RunSettings } from '../hosts/remote/settings'
import { currentVisit, watchServers } from '../hosts/remote/visits'

function start({ runId, passthrough, limits }: RunSettings): void {
  const instance = new MockInstance(
    routesAsSource([remoteRoute(runId)]),
    { passthrough, limits: { ...limits, journalEntries: 0 } },
    { ...nodePlatform, env: () => undefined },
  )
  instance.holdsLoopbackToo = true
  watchServers(runId)
  throughHotReloads(intercept)(() => [instance])
  if (usesNext()) keepNextCachesOut(() => currentVisit()?.mark ?? '')
}

function usesNext(): boolean {
  try {
    return Boolean(createRequire(join(process.argv[1] ?? process.cwd(), 'any')).resolve('next'))
  } catch {
    return false
  }
}

if (process.env[SETTINGS]) start(JSON.parse(process.env[SETTINGS]) as RunSettings)
