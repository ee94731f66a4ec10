import { messageOf } from '../../basics/errors'
import type { MockInstance } from '../../instance/mock-instance'
import { Inspection } from './inspection'
import { mountOverlay } from './view/mount'

const PARAMETER = 'mockweave-scenario'

/** Shows the inspector over the page. The choice of scenarios is kept in the URL, and for this tab. */
export function showOverlay(instance: MockInstance): void {
  const remember = (names: readonly string[] | undefined): void => {
    if (names) sessionStorage.setItem(PARAMETER, names.join())
    else sessionStorage.removeItem(PARAMETER)
    history.replaceState(history.state, '', linkTo(names))
  }
  const chosen = (): readonly string[] => instance.scope.session.scenario?.names ?? []
  const saved = new URL(location.href).searchParams.get(PARAMETER) ?? sessionStorage.getItem(PARAMETER)
  try {
    if (saved !== null) {
      instance.scenario(...saved.split(',').filter(Boolean))
      sessionStorage.setItem(PARAMETER, saved)
    }
  } catch (error) {
    // A link outlives a scenario, and the page must still start.
    console.error(`mockweave: ${messageOf(error)}`)
    remember(undefined)
  }
  const inspection = new Inspection(
    () => instance,
    (isReset) => remember(isReset ? undefined : chosen()),
  )
  instance.emitter.on(
    'close',
    mountOverlay(inspection, () => linkTo(chosen())),
  )
}

/** The app's own parameters stay as they are written. */
function linkTo(names: readonly string[] | undefined): string {
  const url = new URL(location.href)
  const others = url.search
    .slice(1)
    .split('&')
    .filter((pair) => pair !== '' && !pair.startsWith(`${PARAMETER}=`))
  url.search = [...others, ...(names ? [`${PARAMETER}=${names.map(encodeURIComponent).join()}`] : [])].join('&')
  return url.href
}
