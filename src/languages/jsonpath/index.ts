import { messageOf } from '../../basics/errors'
import { remembering } from '../../basics/once'
import type { JavaValue } from '../java/value'
import { evaluate, isDefinite } from './evaluate'
import { parsePath } from './parse'

export interface JsonPath {
  /** Whether it gives one value. If not, it gives the list of what it finds. */
  isDefinite: boolean
  /** Gives `undefined` where Jayway says "path not found", and throws where a function fails. */
  read(document: JavaValue): JavaValue | undefined
  /** Gives `undefined` for any failure. */
  tryRead(document: JavaValue): JavaValue | undefined
}

/** Compiles a path in the dialect of Jayway JsonPath. Nothing in it is run as code. */
export const compileJsonPath: (expression: string) => JsonPath = remembering(compile)

function compile(expression: string): JsonPath {
  try {
    const path = parsePath(expression)
    const read: JsonPath['read'] = (document) => evaluate(path, document, document)
    const tryRead: JsonPath['read'] = (document) => {
      try {
        return read(document)
      } catch {
        return undefined
      }
    }
    return { isDefinite: isDefinite(path), read, tryRead }
  } catch (error) {
    throw new Error(`Invalid JSONPath ${expression}: ${messageOf(error)}`, { cause: error })
  }
}
