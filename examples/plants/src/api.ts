export async function api<T>(path: string, method = 'GET', body?: object): Promise<T> {
  const response = await fetch(`/api${path}`, { method, body: body && JSON.stringify(body) })
  const json = await response.json().catch(() => undefined)
  if (!response.ok) throw new Error(json?.error ?? `The server answered ${response.status}`)
  return json
}
