import { useEffect, useState } from 'preact/hooks'
import { messageOf } from '../../../basics/errors'

const INTERVAL = 300

/** The latest answer of `ask`, which is asked again and again while the page is seen, and at once when a key changes. */
export function usePolling<Value>(
  ask: () => Promise<Value>,
  keys: readonly unknown[],
): { value?: Value; error?: string } {
  const [latest, setLatest] = useState<{ value?: Value; error?: string }>({})
  useEffect(() => {
    let timer: number | undefined
    let shown: string | undefined
    let isStopped = false
    const poll = async (): Promise<void> => {
      const isWanted = shown === undefined || !document.hidden
      const next =
        isWanted &&
        (await ask().then(
          (value) => ({ value }),
          (error: unknown) => ({ error: messageOf(error) }),
        ))
      if (isStopped) return
      const text = next ? JSON.stringify(next) : shown
      if (next && text !== shown) setLatest(next)
      shown = text
      timer = window.setTimeout(poll, INTERVAL)
    }
    void poll()
    return () => {
      isStopped = true
      window.clearTimeout(timer)
    }
  }, keys)
  return latest
}
