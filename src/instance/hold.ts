import { andThen, type MaybeAsync } from '../basics/maybe-async'
import type { Gate, Session } from '../engine/session'
import { toEntry } from './journal-entry'
import type { JournalQuery } from './journal-query'
import type { Hold, JournalEntry } from './types'

/** Keeps back the answers of the requests that match, until the release or the end of the session. */
export function holdAnswers(session: Session, query: MaybeAsync<JournalQuery>): Hold {
  const released = new AbortController()
  let arrive: (entry: JournalEntry) => void
  const gate: Gate = (exchange) =>
    andThen(query, (loaded) => {
      if (!loaded.test(exchange)) return undefined
      arrive(toEntry(exchange))
      return exchange.wait(Infinity, released.signal)
    })
  session.gates.add(gate)
  return {
    request: new Promise((resolve) => (arrive = resolve)),
    release: () => {
      session.gates.delete(gate)
      released.abort()
    },
  }
}
