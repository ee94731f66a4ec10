import { dirname } from 'pathe'
import type { Document } from '../../load/document'
import type { Field } from '../../load/field'
import type { TextFile } from '../../load/read-document'

export const SDL_EXTENSIONS = ['graphql', 'graphqls', 'gql']
const SDL_FILE = new RegExp(`\\.(${SDL_EXTENSIONS.join('|')})$`, 'i')

export function isSdlFile(path: string | undefined): boolean {
  return path !== undefined && SDL_FILE.test(path)
}

/** Its data is its text, which is parsed together with that of the schema's other files. */
export function sdlDocument({ name, path, text }: TextFile): Document {
  return { name, path, text, folder: dirname(path), data: text, locate: () => ({ line: 1, column: 1 }) }
}

/** The `__schema` of an introspection result, which may still be in its response. */
export function introspectionIn(root: Field): Field | undefined {
  return root.get('__schema') ?? root.get('data')?.get('__schema')
}

export function isSchema(root: Field): boolean {
  return isSdlFile(root.document.path) || introspectionIn(root) !== undefined
}
