import { useEffect, useState } from 'react'
import { api } from '../api'

/** What `path` answers, and a function that sends a change and then reads `path` again. */
export function useApi<T>(path: string) {
  const [data, setData] = useState<T>()
  const [error, setError] = useState<string>()
  const [changes, setChanges] = useState(0)

  useEffect(() => {
    let isCurrent = true
    api<T>(path).then(
      (answer) => isCurrent && setData(answer),
      ({ message }) => isCurrent && setError(message),
    )
    return () => void (isCurrent = false)
  }, [path, changes])

  const change = (...request: Parameters<typeof api>) =>
    api(...request).then(
      () => {
        setError(undefined)
        setChanges((count) => count + 1)
      },
      ({ message }) => setError(message),
    )
  return { data, error, change }
}
