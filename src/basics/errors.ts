/** Where something stands in a file. Lines and columns count from 1. */
export interface Location {
  /** Relative to the option `root` where the file is under it. */
  file: string
  line?: number
  column?: number
}

/** One thing that is wrong in a mock file. */
export interface Problem extends Location {
  message: string
  /** What to change. */
  suggestion?: string
  /** The text of the line. */
  excerpt?: string
}

/** A source that cannot be loaded. It lists all the problems found, not only the first. */
export class MockFileError extends Error {
  override readonly name = 'MockFileError'
  declare readonly problems: readonly Problem[]

  constructor(problems: readonly Problem[]) {
    super(problems.map(formatProblem).join('\n\n'))
    // Not enumerable, or every runner prints the problems a second time.
    Object.defineProperty(this, 'problems', { value: problems })
  }
}

/** A mock that matched a request and then failed to answer it. */
export class MockError extends Error {
  override readonly name = 'MockError'
}

export function messageOf(error: unknown): string {
  // Under Jest, Node's own errors come from another realm and are no `instanceof Error`.
  return typeof error === 'object' && error !== null && 'message' in error ? String(error.message) : String(error)
}

export function formatLine({ file, line }: Location): string {
  return line === undefined ? file : `${file}:${line}`
}

export function formatProblem(problem: Problem): string {
  const { line, column, excerpt, message, suggestion } = problem
  const lines = [`${formatLine(problem)}${column === undefined ? '' : `:${column}`}  ${message}`]
  if (excerpt !== undefined && column !== undefined) {
    const start = Math.max(0, column - 80)
    const shown = excerpt.slice(start, start + 140).replaceAll('\t', ' ')
    lines.push(`  ${line} | ${shown}`, `  ${' '.repeat(String(line).length)} | ${' '.repeat(column - 1 - start)}^`)
  }
  if (suggestion) lines.push(`  ${suggestion}`)
  return lines.join('\n')
}
