export interface Position {
  line: number
  column: number
}

/** Returns a function from an offset in `text` to its line and column. */
export function positionFinder(text: string): (offset: number) => Position {
  const starts = [0]
  for (const lineEnd of text.matchAll(/\r\n?|\n/g)) starts.push(lineEnd.index + lineEnd[0].length)
  return (offset) => {
    let low = 0
    let high = starts.length - 1
    while (low < high) {
      const middle = (low + high + 1) >> 1
      if (starts[middle]! <= offset) low = middle
      else high = middle - 1
    }
    return { line: low + 1, column: offset - starts[low]! + 1 }
  }
}

/** A fault in a template or an expression, at a place in its text. */
export class SourceError extends Error {
  constructor(cause: string, source: string, offset: number) {
    const { line, column } = positionFinder(source)(offset)
    super(`${cause} (line ${line}, column ${column})`)
  }
}
