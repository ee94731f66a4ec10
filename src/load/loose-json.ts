import { endOfString } from '../basics/json'

// A regex for a whole string would run out of stack on millions of escapes.
const TOKEN = /["'{}[\]]|\/\/.*|\/\*[^]*?(?:\*\/|$)/g

/** Takes away two liberties of Jackson's: single quotes, and text after the value. Every line keeps its number. */
export function withoutLiberties(text: string): string {
  let depth = 0
  let result = ''
  let done = 0
  const tokens = new RegExp(TOKEN)
  for (let match; (match = tokens.exec(text));) {
    const { 0: token, index } = match
    if (token === '"' || token === "'") {
      const end = (tokens.lastIndex = endOfString(text, index) + 1)
      if (token === '"' || end > text.length) continue
      result += text.slice(done, index) + doubleQuoted(text.slice(index, end))
      done = end
    } else if (token === '{' || token === '[') depth++
    else if ((token === '}' || token === ']') && --depth === 0) return result + text.slice(done, index + 1)
  }
  return result + text.slice(done)
}

function doubleQuoted(token: string): string {
  return `"${token.slice(1, -1).replace(/\\[^]|"/g, (piece) => (piece === '"' ? '\\"' : piece === "\\'" ? "'" : piece))}"`
}
