import '../plants.css'
import './club.css'
import { Entrance } from './Entrance'
import { Topics } from './Topics'
import type { Member } from './types'
import { useApi } from './use-api'

export function Club() {
  const { data: me, error, change } = useApi<Member | null>('/session')
  return (
    <main className="plants club">
      <h1>Garden club</h1>
      {error && <p role="alert">{error}.</p>}
      {me === null && <Entrance onSubmit={(path, values) => change(path, 'POST', values)} />}
      {me && (
        <>
          <p>
            <span className="name">
              Signed in as {me.name}, {me.role}
            </span>
            <button onClick={() => change('/session', 'DELETE')}>Sign out</button>
          </p>
          <Topics me={me} />
        </>
      )}
    </main>
  )
}
