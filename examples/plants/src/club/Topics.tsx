import { useState } from 'react'
import { Comments } from './Comments'
import { Composer } from './Composer'
import type { Member, Topic } from './types'
import { useApi } from './use-api'

export function Topics({ me }: { me: Member }) {
  const [page, setPage] = useState(1)
  const [open, setOpen] = useState<Topic>()
  const { data, error, change } = useApi<{ topics: Topic[]; pages: number }>(`/topics?sort=-id&limit=3&page=${page}`)

  if (open) return <Comments topic={open} me={me} onBack={() => setOpen(undefined)} />
  return (
    <>
      {error && <p role="alert">{error}.</p>}
      <Composer label="A new topic" action="Post" onSubmit={(title) => change('/topics', 'POST', { title })} />
      {data?.topics.length === 0 && <p>No topics here.</p>}
      <ul>
        {data?.topics.map((topic) => (
          <li key={topic.id}>
            <span className="name">
              <button className="quiet" onClick={() => setOpen(topic)}>
                {topic.title}
              </button>
              <small>by {topic.author.name}</small>
            </span>
            {me.role === 'chair' && (
              <button aria-label={`Delete ${topic.title}`} onClick={() => change(`/topics/${topic.id}`, 'DELETE')}>
                Delete
              </button>
            )}
          </li>
        ))}
      </ul>
      {data && (
        <div className="row">
          <button disabled={page === 1} onClick={() => setPage(page - 1)}>
            Newer
          </button>
          <small>
            Page {page} of {data.pages}
          </small>
          <button disabled={page >= data.pages} onClick={() => setPage(page + 1)}>
            Older
          </button>
        </div>
      )}
    </>
  )
}
