import type { JSX } from 'preact'
import type { Overview, Row } from '../protocol'

interface Props {
  overview: Overview
  selected: number | undefined
  select(id: number | undefined): void
  showMore(): void
}

const WORDS: Record<Row['outcome'], string> = {
  answered: '',
  unmatched: 'no mock',
  failed: 'failed',
  pending: 'waiting',
  broken: 'fault',
  passed: 'network',
}

export function Status({ outcome, status = 0 }: Row): JSX.Element {
  const tone =
    outcome === 'unmatched' || outcome === 'failed' ? 'bad' : outcome === 'answered' && status < 400 ? 'good' : 'odd'
  return <span class={`status ${tone}`}>{WORDS[outcome] || status}</span>
}

export function RequestList({ overview: { rows, found, total }, selected, select, showMore }: Props): JSX.Element {
  const at = rows.findIndex(({ id }) => id === selected)
  const move = (event: KeyboardEvent): void => {
    const index = { ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: rows.length - 1 }[event.key]
    if (index === undefined || !rows[index]) return
    event.preventDefault()
    select(rows[index].id)
    ;(event.currentTarget as HTMLElement).children[index]!.scrollIntoView({ block: 'nearest' })
  }
  return (
    <div class="list">
      <div
        role="listbox"
        aria-label="Requests, newest first"
        tabIndex={0}
        aria-activedescendant={at === -1 ? undefined : `row-${selected}`}
        onKeyDown={move}
      >
        {rows.map((row) => (
          <div
            key={row.id}
            id={`row-${row.id}`}
            role="option"
            aria-selected={row.id === selected}
            onClick={() => select(row.id === selected ? undefined : row.id)}
          >
            <Status {...row} />
            <b>{row.method}</b>
            <span class="url">{row.url.replace(`${location.origin}/`, '/').slice(0, 500)}</span>
            <span class="source">{row.source}</span>
          </div>
        ))}
      </div>
      {rows.length === 0 && <p>{total === 0 ? 'No requests yet.' : 'No request passes the filter.'}</p>}
      {found > rows.length && (
        <button onClick={showMore}>Show older ({(found - rows.length).toLocaleString('en')})</button>
      )}
    </div>
  )
}
