/** What has been worked out from one content, kept between processes. `topic` names all else that it depends on. */
export interface DocumentCache {
  read(topic: string): { data: unknown } | undefined
  write(topic: string, data: unknown): void
}

/** The same bytes may mean something else under another `extension`, which chooses their syntax. */
export type ParseCache = (content: Uint8Array, extension: string) => DocumentCache

/** `work` must give plain JSON. */
export function cached<T>(cache: DocumentCache | undefined, topic: string, work: () => T): T {
  const known = cache?.read(topic)
  if (known) return known.data as T
  const data = work()
  cache?.write(topic, data)
  return data
}
