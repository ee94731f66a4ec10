import { isJsonObject, own } from '../../basics/json'
import type { Exchange } from '../../engine/exchange'
import type { RequestView } from '../../engine/request-view'
import { graphqlOf } from '../mapping/graphql'

// https://github.com/apollographql/apollo-link-persisted-queries#protocol

const MOST_PERSISTED = 1000

/** The hash of an automatic persisted query. */
export function hashOf(request: RequestView): string | undefined {
  const persisted = own(graphqlOf(request)?.extensions ?? {}, 'persistedQuery')
  return isJsonObject(persisted) && typeof persisted.sha256Hash === 'string' ? persisted.sha256Hash : undefined
}

/** The text of the document, which an automatic persisted query sends only once. */
export function documentOf({ request, session }: Pick<Exchange, 'request' | 'session'>): string | undefined {
  const [text, hash] = [graphqlOf(request)?.document || undefined, hashOf(request)]
  if (hash === undefined) return text
  const persisted = session.slot(documentOf, () => new Map<string, string>())
  if (text !== undefined && persisted.size < MOST_PERSISTED) persisted.set(hash, text)
  return text ?? persisted.get(hash)
}

export const NOT_PERSISTED = {
  errors: [{ message: 'PersistedQueryNotFound', extensions: { code: 'PERSISTED_QUERY_NOT_FOUND' } }],
}
