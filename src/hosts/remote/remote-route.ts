import type { Reply } from '../../engine/reply'
import type { RequestView } from '../../engine/request-view'
import type { Route } from '../../engine/route'
import { ANYWHERE } from '../../engine/target'
import { reportError } from '../../instance/failures'
import { isLoopback } from '../tcp/address'
import { MARK, portOf, runAt } from './addresses'
import { ask } from './ask'
import { currentVisit } from './visits'

/** Usage reports and looks for a newer version, which tools make on their own. */
const HOUSEKEEPING =
  /^https:\/\/(telemetry\.(nextjs\.org|astro\.build|nuxt\.com|vercel\.com)|storybook\.js\.org\/(event-log|versions|whats-new)|registry\.npmjs\.org\/(-\/|(npm|next|astro)(\/\w+)?$))/
/** Frameworks build these into the app. */
const FONTS = /^fonts\.(googleapis|gstatic)\.com$/

/** The one route of a process under `mockweave run`. It asks the test whose visit this is, or else the run's files. */
export function remoteRoute(runId: string, isLoopbackOpen: () => boolean): Route {
  let latestEnded: string | undefined
  return {
    label: 'mockweave run',
    location: () => ({ file: 'mockweave run' }),
    target: ANYWHERE,
    checks: [],
    transport: 'websocket',
    respond: async ({ request }): Promise<Reply> => {
      const { mark, isForImage } = currentVisit() ?? {}
      if (isToOwnServer(request, runId)) return { kind: 'passthrough', headerChanges: mark ? [[MARK, mark]] : [] }
      if (isForImage || (isLoopbackOpen() && isLoopback(request.url.href))) return { kind: 'passthrough' }

      const isFont = FONTS.test(request.url.hostname)
      const isOptional = isFont || HOUSEKEEPING.test(request.url.href)
      let verdict = mark ? await ask(mark, request, isOptional) : undefined
      if (verdict?.kind === 'test-ended' && latestEnded !== mark) {
        latestEnded = mark
        console.warn(
          `mockweave: The test that led to ${request.method} ${request.origin}${request.path} has ended, so its requests now go to the files of the run.`,
        )
      }
      if (!verdict || verdict.kind === 'test-ended') verdict = await ask(runId, request, isOptional)
      if (!verdict.kind) return verdict
      if (verdict.kind === 'passthrough' || (verdict.kind === 'unmatched' && (isFont || request.isSocket)))
        return { kind: 'passthrough', headerChanges: verdict.headerChanges }
      const { report, fault } = verdict.kind === 'network-error' ? verdict : {}
      return { kind: 'network-error', fault, failure: report === undefined ? undefined : reportError(report) }
    },
  }
}

function isToOwnServer({ url, socketPath }: RequestView, runId: string): boolean {
  return socketPath === undefined ? isLoopback(url.href) && runAt(portOf(url)) === runId : runAt(socketPath) === runId
}
