import { own } from '../../basics/json'
import type { CharSet } from './char-set'

const UNICODE_WORD = '\\p{Alphabetic}\\p{M}\\p{Nd}\\p{Pc}\\p{Join_Control}'
const UNICODE_GRAPH = '\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}\\p{Cf}\\p{Co}'

/** Each POSIX class in ASCII, and under the flag `U`. */
const POSIX: Record<string, [ascii: string, unicode: string]> = {
  Lower: ['a-z', '\\p{Lowercase}'],
  Upper: ['A-Z', '\\p{Uppercase}'],
  ASCII: ['\\0-\\x7f', '\\0-\\x7f'],
  Alpha: ['a-zA-Z', '\\p{Alphabetic}'],
  Digit: ['0-9', '\\p{Nd}'],
  Alnum: ['a-zA-Z0-9', '\\p{Alphabetic}\\p{Nd}'],
  Punct: ['\\x21-\\x2f\\x3a-\\x40\\x5b-\\x60\\x7b-\\x7e', '\\p{P}'],
  Graph: ['\\x21-\\x7e', UNICODE_GRAPH],
  Print: ['\\x20-\\x7e', `${UNICODE_GRAPH}\\p{Zs}`],
  Blank: [' \\t', '\\p{Zs}\\t'],
  Cntrl: ['\\0-\\x1f\\x7f', '\\p{Cc}'],
  XDigit: ['0-9a-fA-F', '\\p{Nd}\\p{Hex_Digit}'],
  Space: [' \\t-\\r', '\\p{White_Space}'],
}

const JAVA_CLASSES: Record<string, string> = {
  javaLowerCase: '\\p{Lowercase}',
  javaUpperCase: '\\p{Uppercase}',
  javaTitleCase: '\\p{Lt}',
  javaDigit: '\\p{Nd}',
  javaLetter: '\\p{L}',
  javaLetterOrDigit: '\\p{L}\\p{Nd}',
  javaAlphabetic: '\\p{Alphabetic}',
  javaIdeographic: '\\p{Ideographic}',
  javaSpaceChar: '\\p{Z}',
  javaWhitespace: '\\t-\\r\\x1c-\\x20\\u1680\\u2000-\\u2006\\u2008-\\u200a\\u2028\\u2029\\u205f\\u3000',
  javaISOControl: '\\p{Cc}',
  javaMirrored: '\\p{Bidi_Mirrored}',
  javaJavaIdentifierStart: '\\p{L}\\p{Nl}\\p{Sc}\\p{Pc}',
  javaJavaIdentifierPart: '\\p{L}\\p{Nl}\\p{Sc}\\p{Pc}\\p{Nd}\\p{Mn}\\p{Mc}\\p{Cf}',
  LD: '\\p{L}\\p{Nd}',
  L1: '\\0-\\xff',
  all: '\\0-\\u{10ffff}',
}

const BINARY_PROPERTIES: Record<string, string> = {
  alphabetic: '\\p{Alphabetic}',
  assigned: '\\p{Assigned}',
  control: '\\p{Cc}',
  hexdigit: POSIX.XDigit![1],
  ideographic: '\\p{Ideographic}',
  joincontrol: '\\p{Join_Control}',
  letter: '\\p{L}',
  lowercase: '\\p{Lowercase}',
  noncharactercodepoint: '\\p{Noncharacter_Code_Point}',
  punctuation: '\\p{P}',
  titlecase: '\\p{Lt}',
  uppercase: '\\p{Uppercase}',
  whitespace: '\\p{White_Space}',
  word: UNICODE_WORD,
  ...Object.fromEntries(Object.entries(POSIX).map(([name, [, unicode]]) => [name.toLowerCase(), unicode])),
}

// JavaScript knows no Unicode blocks. These are the ones in common use; any other is refused by name.
const BLOCKS: Record<string, string> = {
  basiclatin: '\\0-\\x7f',
  latin1supplement: '\\x80-\\xff',
  latinextendeda: '\\u0100-\\u017f',
  latinextendedb: '\\u0180-\\u024f',
  combiningdiacriticalmarks: '\\u0300-\\u036f',
  greek: '\\u0370-\\u03ff',
  greekandcoptic: '\\u0370-\\u03ff',
  cyrillic: '\\u0400-\\u04ff',
  armenian: '\\u0530-\\u058f',
  hebrew: '\\u0590-\\u05ff',
  arabic: '\\u0600-\\u06ff',
  devanagari: '\\u0900-\\u097f',
  thai: '\\u0e00-\\u0e7f',
  latinextendedadditional: '\\u1e00-\\u1eff',
  generalpunctuation: '\\u2000-\\u206f',
  currencysymbols: '\\u20a0-\\u20cf',
  cjksymbolsandpunctuation: '\\u3000-\\u303f',
  hiragana: '\\u3040-\\u309f',
  katakana: '\\u30a0-\\u30ff',
  cjkunifiedideographs: '\\u4e00-\\u9fff',
  hangulsyllables: '\\uac00-\\ud7af',
  halfwidthandfullwidthforms: '\\uff00-\\uffef',
  emoticons: '\\u{1f600}-\\u{1f64f}',
}

const ONE_CASE = /^(a-z|A-Z|\\p\{(Lu|Ll|Lt|Lowercase|Uppercase)\})$/

/** The set that `\p{name}` stands for. */
export function propertySet(name: string, flags: ReadonlySet<string>): CharSet | undefined {
  const inside = lookUp(name, flags.has('U'))
  if (inside === undefined) return undefined
  if (!flags.has('i') || !ONE_CASE.test(inside)) return { inside }
  return { inside: inside.startsWith('\\') ? '\\p{Cased}' : 'a-zA-Z' }
}

/** The set of `\d`, `\s`, `\w`, `\h` or `\v`. */
export function shorthandSet(letter: string, unicode: boolean): CharSet {
  const sets: Record<string, string> = {
    d: POSIX.Digit![Number(unicode)]!,
    s: POSIX.Space![Number(unicode)]!,
    w: unicode ? UNICODE_WORD : 'a-zA-Z0-9_',
    h: ' \\t\\xa0\\u1680\\u180e\\u2000-\\u200a\\u202f\\u205f\\u3000',
    v: '\\n-\\r\\x85\\u2028\\u2029',
  }
  return { inside: sets[letter]! }
}

function lookUp(name: string, unicode: boolean): string | undefined {
  const [, key, value = ''] = /^(\w+)=(.*)$/.exec(name) ?? /^(In|Is)(.*)$/.exec(name) ?? []
  const loose = value.replace(/[ _-]/g, '').toLowerCase()
  switch (key?.toLowerCase()) {
    case undefined:
      return own(POSIX, name)?.[Number(unicode)] ?? category(name)
    case 'is':
      return own(BINARY_PROPERTIES, loose) ?? category(value) ?? script(value)
    case 'in':
    case 'blk':
    case 'block':
      return own(BLOCKS, loose)
    case 'sc':
    case 'script':
      return script(value)
    case 'gc':
    case 'general_category':
      return category(value)
  }
  return undefined
}

function category(name: string): string | undefined {
  return own(JAVA_CLASSES, name) ?? (/^([A-Z][a-z]?|LC)$/.test(name) ? ifNative(`\\p{gc=${name}}`) : undefined)
}

function script(name: string): string | undefined {
  const titleCase = name.toLowerCase().replace(/(^|_)./g, (start) => start.toUpperCase())
  return /^\w+$/.test(name) ? ifNative(`\\p{Script=${titleCase}}`) : undefined
}

function ifNative(escape: string): string | undefined {
  try {
    return new RegExp(escape, 'u').source
  } catch {
    return undefined
  }
}
