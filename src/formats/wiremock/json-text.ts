import { parseJson, type Json } from '../../basics/json'
import { parseJavaJson, printJavaJson, unquote } from '../../languages/java/json'
import type { JavaValue } from '../../languages/java/value'

const TOKEN = /"[^"\\]*(?:\\[^][^"\\]*)*"?|'[^'\\]*(?:\\[^][^'\\]*)*'?|\/\*[^]*?(?:\*\/|$)|\/\/.*|[-\d.eE+]+|[^]/g

/** The first value in `text`, without the comments and single quotes that WireMock's Jackson takes. */
function standardTokens(text: string): string[] {
  const tokens: string[] = []
  let depth = 0
  for (const [token] of text.matchAll(TOKEN)) {
    if (/^\/[*/]/.test(token)) continue
    tokens.push(token[0] === "'" ? JSON.stringify(unquote(token)) : token)
    if (token === '{' || token === '[') depth++
    if ((token === '}' || token === ']') && --depth === 0) break
  }
  return tokens
}

export function parseLenientJson(text: string, nesting: number): Json | undefined {
  const json = parseJson(text, nesting)
  return json === undefined && /^\s*[{[/']/.test(text) ? parseJson(standardTokens(text).join(''), nesting) : json
}

/** Parses as Jackson does for the helpers, where `9.50` keeps its last zero. */
export function parseExactJson(text: string, nesting: number): JavaValue {
  const tokens = standardTokens(text)
  JSON.parse(tokens.join(''))
  // Jayway's parser keeps a long number as a decimal, and leading zeros make any number long.
  const padded = tokens.map((token) => token.replace(/^-?(?=\d+[.eE])/, `$&${'0'.repeat(18)}`))
  return parseJavaJson(padded.join(''), { nesting })
}

/** JSON as Jackson's pretty printer lays it out. */
export function prettyJson(value: JavaValue, indent: string = ''): string {
  if (Array.isArray(value))
    return value.length === 0 ? '[ ]' : `[ ${value.map((item) => prettyJson(item, indent)).join(', ')} ]`
  if (!(value instanceof Map)) return printJavaJson(value)
  const inner = `${indent}  `
  const members = [...value].map(([key, item]) => `${inner}${JSON.stringify(key)} : ${prettyJson(item, inner)}`)
  return members.length === 0 ? '{ }' : `{\n${members.join(',\n')}\n${indent}}`
}

/** `toString` of what JSONPath finds: a list is JSON with escaped slashes, and an object is a Java map. */
export function jaywayText(value: JavaValue): string {
  if (Array.isArray(value)) return printJavaJson(value).replaceAll('/', '\\/')
  if (value instanceof Map) return `{${[...value].map(([key, item]) => `${key}=${jaywayText(item)}`).join(', ')}}`
  return typeof value === 'string' ? value : printJavaJson(value)
}
