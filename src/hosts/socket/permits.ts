/** Requests that the mocks have let through already, and that are about to pass a socket. */
const permits = new Set<{ method: string; url: string }>()

/** Lets one such request by unasked, while `send` runs. */
export async function withPermit<T>(method: string, url: string, send: () => Promise<T>): Promise<T> {
  const permit = { method, url }
  permits.add(permit)
  try {
    return await send()
  } finally {
    permits.delete(permit)
  }
}

export function takePermit(method: string, url: string): boolean {
  for (const permit of permits) if (permit.method === method && permit.url === url) return permits.delete(permit)
  return false
}
