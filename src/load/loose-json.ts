const TOKEN = /"[^"\\]*(?:\\[^][^"\\]*)*"|'[^'\\]*(?:\\[^][^'\\]*)*'|\/\/.*|\/\*[^]*?\*\/|[{}[\]]/g

/** Takes away two liberties of Jackson's: single quotes, and text after the value. Every line keeps its number. */
export function withoutLiberties(text: string): string {
  let depth = 0
  let result = ''
  let done = 0
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    if (token.startsWith("'")) {
      result += text.slice(done, index) + doubleQuoted(token)
      done = index + token.length
    } else if (token === '{' || token === '[') depth++
    else if ((token === '}' || token === ']') && --depth === 0) return result + text.slice(done, index + 1)
  }
  return result + text.slice(done)
}

function doubleQuoted(token: string): string {
  return `"${token.slice(1, -1).replace(/\\[^]|"/g, (piece) => (piece === '"' ? '\\"' : piece === "\\'" ? "'" : piece))}"`
}
