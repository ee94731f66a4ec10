import { inspectedThrough } from './protocol'
import { mountPanel } from './view/mount'

// The script of the page at /__mockweave/.

const inspected = inspectedThrough(async (method, [first, second]) => {
  const requests = {
    overview: () => fetch(`overview?${new URLSearchParams({ filter: String(first), limit: String(second) })}`),
    detail: () => fetch(`detail?id=${String(first)}`),
    choose: () => fetch('scenario', { method: 'PUT', body: JSON.stringify(first) }),
    reset: () => fetch('reset', { method: 'POST' }),
  }
  const response = await requests[method]().catch(() => Promise.reject(new Error('The server does not answer.')))
  if (!response.ok) throw new Error(await response.text())
  return (await response.json()) ?? undefined
})

mountPanel(document.getElementById('inspector')!, inspected)
