/** Sizes past which mockweave refuses instead of running out of time or memory. */
export interface Limits {
  /** Bytes in one mock file, or in a file that it refers to. Default 64 MiB. */
  fileBytes: number
  /** Values that YAML aliases may expand to in one file. Default 1,000,000. */
  yamlAliasValues: number
  /** Depth of a mock file, and of a JSON or XML request body. Default 256. */
  nesting: number
  /** Elements, attributes and texts in one XML document. Default 3,000,000. */
  xmlNodes: number
  /** Depth of files that bring in other files. Default 32. */
  includeDepth: number
  /** Bytes in a request body, before and after decompression. Default 64 MiB. */
  bodyBytes: number
  /** Loop rounds in one rendering of a template. Default 1,000,000. */
  templateLoops: number
  /** Characters from one rendering of a template. Default 32 Mi. */
  templateOutput: number
  /** Fields in one answer from a GraphQL schema. Default 500,000. */
  graphqlFields: number
  /** Requests that the journal keeps; the oldest go first. Default 10,000. */
  journalEntries: number
}

const MEBI = 1024 * 1024

export const DEFAULT_LIMITS: Limits = {
  fileBytes: 64 * MEBI,
  yamlAliasValues: 1_000_000,
  nesting: 256,
  xmlNodes: 3_000_000,
  includeDepth: 32,
  bodyBytes: 64 * MEBI,
  templateLoops: 1_000_000,
  templateOutput: 32 * MEBI,
  graphqlFields: 500_000,
  journalEntries: 10_000,
}

export class LimitError extends Error {
  constructor(
    what: string,
    limits: Limits,
    readonly limit: keyof Limits,
  ) {
    super(
      `${what} is past the limit of ${limits[limit].toLocaleString('en-US')} (the option limits.${limit} raises it)`,
    )
  }
}
