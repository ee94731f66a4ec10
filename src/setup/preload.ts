// Every Node or Bun process under `mockweave run` starts with this module.
import { writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'pathe'
import { MockInstance } from '../instance/mock-instance'
import { routesAsSource } from '../instance/source-loader'
import { intercept } from '../hosts/node/intercept'
import { keepNextCachesOut } from '../integrations/next/caches'
import { throughHotReloads } from '../integrations/next/hot-reload'
import { nodePlatform } from '../hosts/node/platform'
import { isAlive, signOfLife } from '../hosts/remote/addresses'
import { followChildren } from '../hosts/remote/children'
import { withPreload } from '../hosts/remote/environment'
import { remoteRoute } from '../hosts/remote/remote-route'
import { SETTINGS, type RunSettings } from '../hosts/remote/settings'
import { currentVisit, watchServers } from '../hosts/remote/visits'

/** These only start the program that matters. */
const PACKAGE_MANAGER = /[\\/](npm|npx|pnpm|pnpx|yarn|corepack)(-cli|-[\d.]+)?(\.[cm]?js)?$/
const OUT_OF_REACH = /(?:^|[\\/])(workerd|deno)(?:\.exe)?$/

function start(settings: RunSettings): void {
  const { runId, passthrough, limits } = settings
  let hasWorkerd = false
  const instance = new MockInstance(
    // Wrangler talks to its workerd over loopback.
    routesAsSource([remoteRoute(runId, () => hasWorkerd)]),
    { passthrough, limits: { ...limits, journalEntries: 0 } },
    { ...nodePlatform, env: () => undefined },
  )
  instance.holdsLoopbackToo = true
  const checkNext = usesNext() ? keepNextCachesOut(() => currentVisit()?.mark ?? '') : undefined
  watchServers(runId, checkNext)
  throughHotReloads(intercept)(() => [instance])

  // Next.js reads the variable before it starts its server.
  Object.assign(process.env, withPreload(process.env, settings))
  const warned = new Set<string>()
  followChildren(settings, (file) => {
    const [, runtime] = OUT_OF_REACH.exec(file) ?? []
    if (!runtime || warned.has(runtime)) return
    warned.add(runtime)
    hasWorkerd ||= runtime === 'workerd'
    console.warn(
      `mockweave: The command starts ${runtime}, which cannot load the mocks, so the requests of the code in it reach the network. Point that code at mockweave serve.`,
    )
  })
  if (!PACKAGE_MANAGER.test(process.argv[1] ?? '') && isAlive(runId)) writeFileSync(signOfLife(runId), '')
}

function usesNext(): boolean {
  try {
    return Boolean(createRequire(join(process.argv[1] ?? process.cwd(), 'any')).resolve('next'))
  } catch {
    return false
  }
}

if (process.env[SETTINGS]) start(JSON.parse(process.env[SETTINGS]) as RunSettings)
