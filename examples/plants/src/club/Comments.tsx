import { Composer } from './Composer'
import type { Comment, Member, Topic } from './types'
import { useApi } from './use-api'

export function Comments({ topic, me, onBack }: { topic: Topic; me: Member; onBack(): void }) {
  const path = `/topics/${topic.id}/comments`
  const { data: comments, error, change } = useApi<Comment[]>(path)
  return (
    <>
      <button className="quiet" onClick={onBack}>
        All topics
      </button>
      <h2>{topic.title}</h2>
      {error && <p role="alert">{error}.</p>}
      <ul>
        {comments?.map(({ id, text, author }) => (
          <li key={id}>
            <span className="name">
              {text}
              <small>by {author.name}</small>
            </span>
            {author.id === me.id && <button onClick={() => change(`${path}/${id}`, 'DELETE')}>Withdraw</button>}
          </li>
        ))}
      </ul>
      <Composer label="Your comment" action="Comment" onSubmit={(text) => change(path, 'POST', { text })} />
    </>
  )
}
