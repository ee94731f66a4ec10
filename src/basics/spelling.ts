/** What a JavaScript value forgets of the JSON that it was read from. */
interface Spelling {
  /** By key or index, numbers that print otherwise: `10.50`, or more digits than a double has. */
  numbers: Map<string, string>
  /** JavaScript puts keys such as "2024" first, and sorts them. */
  order?: readonly string[]
}

// Beside the lists and objects, so that they stay plain for templates, schemas and the user's own assertions.
const spellings = new WeakMap<object, Spelling>()

const JSON_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/

function spellingOf(container: object): Spelling {
  if (!spellings.has(container)) spellings.set(container, { numbers: new Map() })
  return spellings.get(container)!
}

export function noteNumber(container: object, key: string | number, text: string): void {
  if (JSON_NUMBER.test(text) && String(Number(text)) !== text) spellingOf(container).numbers.set(String(key), text)
  else spellings.get(container)?.numbers.delete(String(key))
}

export function noteOrder(record: object, keys: readonly string[]): void {
  if (Object.keys(record).some((key, index) => key !== keys[index])) spellingOf(record).order = keys
}

/** A member's number as it was written, unless it has been changed since. */
export function writtenNumber(container: object, key: string | number): string | undefined {
  const text = spellings.get(container)?.numbers.get(String(key))
  return text !== undefined && Number(text) === Reflect.get(container, key) ? text : undefined
}

export function keysInOrder(record: object): string[] {
  const order = spellings.get(record)?.order
  if (!order) return Object.keys(record)
  return [...new Set([...order, ...Object.keys(record)])].filter((key) => Object.hasOwn(record, key))
}

/** Gives `copy` the spelling of the values that it was made from. A later one wins for the members that it has. */
export function spelledLike<T extends object>(copy: T, ...originals: readonly object[]): T {
  if (!originals.some((original) => spellings.has(original))) return copy
  const spelling = spellingOf(copy)
  for (const original of originals)
    for (const key of Object.keys(original)) {
      const text = writtenNumber(original, key)
      if (text === undefined) spelling.numbers.delete(key)
      else spelling.numbers.set(key, text)
    }
  if (!Array.isArray(copy)) noteOrder(copy, [...new Set(originals.flatMap(keysInOrder))])
  return copy
}

const MAY_DIFFER = /\d[.eE]|-0|"\d+"\s*:/
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"\s*:?|[{}[\],]|-?\d[\d.eE+-]*/g

/** Notes the spelling of `value`, which has been parsed from `text`. */
export function spelledAs<T>(value: T, text: string): T {
  if (!MAY_DIFFER.test(text)) return value
  const open: { container: object; key: string | number; keys: string[] }[] = [{ container: [value], key: 0, keys: [] }]
  for (const [token] of text.matchAll(TOKEN)) {
    const top = open.at(-1)!
    if (token === '{' || token === '[')
      open.push({ container: Object(Reflect.get(top.container, top.key)), key: token === '[' ? 0 : '', keys: [] })
    else if (token === '}') noteOrder(open.pop()!.container, [...new Set(top.keys)])
    else if (token === ']') open.pop()
    else if (token === ',') top.key = typeof top.key === 'number' ? top.key + 1 : ''
    else if (token.endsWith(':')) top.keys.push((top.key = JSON.parse(token.slice(0, -1)) as string))
    else if (!token.startsWith('"')) noteNumber(top.container, top.key, token)
  }
  return value
}
