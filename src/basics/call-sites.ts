/** The stack as the engine has it, before any source map. It is empty outside V8 and Bun. */
export function callSites(depth: number = Error.stackTraceLimit): NodeJS.CallSite[] {
  const { prepareStackTrace, stackTraceLimit } = Error
  try {
    Error.stackTraceLimit = depth
    Error.prepareStackTrace = (_, sites) => sites
    const sites: unknown = new Error().stack
    return Array.isArray(sites) ? sites : []
  } finally {
    Error.prepareStackTrace = prepareStackTrace
    Error.stackTraceLimit = stackTraceLimit
  }
}
