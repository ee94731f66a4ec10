import type { ComponentChildren, JSX } from 'preact'
import { useState } from 'preact/hooks'
import { messageOf } from '../../../basics/errors'
import type { Inspected, Overview } from '../protocol'
import { DetailPane } from './detail'
import { usePolling } from './polling'
import { RequestList } from './request-list'

const PAGE = 100

/** `children` are further buttons for its toolbar. */
export function Panel({ inspected, children }: { inspected: Inspected; children?: ComponentChildren }): JSX.Element {
  const [filter, setFilter] = useState('')
  const [limit, setLimit] = useState(PAGE)
  const [selected, setSelected] = useState<number>()
  const [showsState, setShowsState] = useState(false)
  const [action, setAction] = useState<{ error?: string }>({})
  const { value: overview, error } = usePolling(() => inspected.overview(filter, limit), [filter, limit, action])
  const act = (done: Promise<void>): Promise<void> =>
    done.then(
      () => setAction({}),
      (failure: unknown) => setAction({ error: messageOf(failure) }),
    )

  return (
    <section class="panel" aria-label="mockweave inspector">
      <header>
        <b>mockweave</b>
        <Scenarios all={overview?.scenarios ?? []} choose={(names) => act(inspected.choose(names))} />
        <button onClick={() => act(inspected.reset())}>Reset</button>
        {children}
      </header>
      <nav>
        <button class="tab" aria-pressed={!showsState} onClick={() => setShowsState(false)}>
          Requests <span class="count">{overview?.total.toLocaleString('en') ?? 0}</span>
        </button>
        <button class="tab" aria-pressed={showsState} onClick={() => setShowsState(true)}>
          State
        </button>
        {!showsState && (
          <input
            type="search"
            aria-label="Filter the requests"
            placeholder="Filter by URL, status or file"
            value={filter}
            onInput={({ currentTarget }) => setFilter(currentTarget.value)}
          />
        )}
      </nav>
      {(error ?? action.error) && <p role="alert">{error ?? action.error}</p>}
      {overview && showsState && (
        <pre class="state" tabIndex={0} aria-label="State">
          {overview.state}
        </pre>
      )}
      {overview && !showsState && (
        <div class="split">
          <RequestList
            overview={overview}
            selected={selected}
            select={setSelected}
            showMore={() => setLimit(limit + 2 * PAGE)}
          />
          {selected !== undefined && (
            <DetailPane
              inspected={inspected}
              id={selected}
              version={overview.rows.find(({ id }) => id === selected)?.outcome}
            />
          )}
        </div>
      )}
    </section>
  )
}

function Scenarios({ all, choose }: { all: Overview['scenarios']; choose(names: string[]): void }): JSX.Element {
  const chosen = all.filter(({ isChosen }) => isChosen).map(({ name }) => name)
  return (
    <div class="scenarios" role="group" aria-label="Scenarios">
      {all.map(({ name, description, isChosen }) => (
        <button
          key={name}
          class="chip"
          title={description}
          aria-pressed={isChosen}
          onClick={() => choose(isChosen ? chosen.filter((other) => other !== name) : [name, ...chosen])}
        >
          {name}
        </button>
      ))}
    </div>
  )
}
