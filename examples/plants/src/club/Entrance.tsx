import { useState } from 'react'
import type { Team } from './types'
import { useApi } from './use-api'

export function Entrance({ onSubmit }: { onSubmit(path: string, values: object): void }) {
  const [isNew, setIsNew] = useState(false)
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault()
        onSubmit(isNew ? '/members' : '/session', Object.fromEntries(new FormData(event.currentTarget)))
      }}
    >
      <label>
        Email <input name="email" type="email" required />
      </label>
      <label>
        Password <input name="password" type="password" required />
      </label>
      {isNew && <Newcomer />}
      <button>{isNew ? 'Register' : 'Sign in'}</button>
      <button type="button" className="quiet" onClick={() => setIsNew(!isNew)}>
        {isNew ? 'I have an account' : 'I am new here'}
      </button>
    </form>
  )
}

function Newcomer() {
  const { data: teams = [] } = useApi<Team[]>('/teams')
  const [teamId, setTeamId] = useState('')
  return (
    <>
      <label>
        Your name <input name="name" required />
      </label>
      <label>
        Team
        <select name="teamId" value={teamId} onChange={(event) => setTeamId(event.target.value)}>
          <option value="">Found a new one</option>
          {teams.map(({ id, name }) => (
            <option key={id} value={id}>
              {name}
            </option>
          ))}
        </select>
      </label>
      {teamId === '' && (
        <label>
          Name of the new team <input name="teamName" required />
        </label>
      )}
    </>
  )
}
