import { own } from '../../basics/json'
import type { JavaValue } from '../java/value'

/** The arguments that each method of a string takes: `s` is a string, `i` a whole number, `o` anything else. */
const STRING_SIGNATURES: Record<string, RegExp> = Object.fromEntries(
  Object.entries({
    'charAt codePointAt repeat': /^i$/,
    'compareTo compareToIgnoreCase concat contains endsWith equalsIgnoreCase matches': /^s$/,
    'indexOf lastIndexOf': /^[si]i?$/,
    'replace replaceAll replaceFirst': /^ss$/,
    'split startsWith': /^si?$/,
    substring: /^ii?$/,
  }).flatMap(([names, signature]) => names.split(' ').map((name) => [name, signature])),
)

/** Velocity finds a method by the types of its arguments, and treats a misfit as no method. */
export function fitsStringMethod(name: string, args: readonly JavaValue[]): boolean {
  const types = args.map((arg) => (typeof arg === 'string' ? 's' : typeof arg === 'bigint' ? 'i' : 'o'))
  return (own(STRING_SIGNATURES, name) ?? /^$/).test(types.join(''))
}

/** Methods of Java's strings, numbers and collections. One that we lack must not pass for a misspelling. */
export const JAVA_METHODS: ReadonlySet<string> = new Set(
  `getClass hashCode getBytes format formatted valueOf join subSequence chars codePoints codePointCount lines indent
  intern contentEquals regionMatches stripIndent iterator listIterator stream toArray sort removeAll retainAll
  floatValue shortValue byteValue booleanValue isNaN isInfinite toHexString toBinaryString toOctalString
  parseBoolean`.split(/\s+/),
)
