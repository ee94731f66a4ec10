import type { JSX } from 'preact'
import { useEffect, useRef, useState } from 'preact/hooks'
import type { Inspected } from '../protocol'
import { CopyButton } from './copy-button'
import { Panel } from './panel'
import { usePolling } from './polling'

const IS_OPEN = 'mockweave-inspector-open'

export function Overlay({ inspected, link }: { inspected: Inspected; link: () => string }): JSX.Element {
  const [isOpen, setOpen] = useState(sessionStorage.getItem(IS_OPEN) !== null)
  const [root, wasToggled] = [useRef<HTMLDivElement>(null), useRef(false)]
  const toggle = (): void => {
    if (isOpen) sessionStorage.removeItem(IS_OPEN)
    else sessionStorage.setItem(IS_OPEN, '')
    wasToggled.current = true
    setOpen(!isOpen)
  }
  useEffect(() => {
    if (wasToggled.current) root.current?.querySelector<HTMLElement>('.launcher, .drawer')?.focus()
  }, [isOpen])

  return (
    <div class="root" ref={root}>
      {isOpen ? (
        <div class="drawer" tabIndex={-1} onKeyDown={({ key }) => key === 'Escape' && toggle()}>
          <Panel inspected={inspected}>
            <button onClick={() => location.reload()}>Reload page</button>
            <CopyButton label="Copy link" text={link} />
            <button onClick={toggle} aria-label="Close the inspector">
              ✕
            </button>
          </Panel>
        </div>
      ) : (
        <Launcher inspected={inspected} onClick={toggle} />
      )}
    </div>
  )
}

function Launcher({ inspected, onClick }: { inspected: Inspected; onClick(): void }): JSX.Element {
  const { value } = usePolling(() => inspected.overview('', 0), [])
  const chosen = value?.scenarios.filter(({ isChosen }) => isChosen).map(({ name }) => name) ?? []
  return (
    <button class="launcher" onClick={onClick}>
      <b>mockweave</b> {chosen.join(', ')}{' '}
      {value?.unmatched ? <span class="bad">{value.unmatched} unanswered</span> : null}
    </button>
  )
}
