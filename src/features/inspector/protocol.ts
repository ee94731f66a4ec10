/** A line in the list of requests. All texts have their secrets masked. */
export interface Row {
  id: number
  method: string
  url: string
  outcome: 'answered' | 'unmatched' | 'failed' | 'pending' | 'broken' | 'passed'
  status?: number
  /** The file and line that answered. */
  source?: string
}

export interface Message {
  headers: [name: string, value: string][]
  body: string
}

export interface Detail extends Row {
  mapping?: string
  request: Message
  response?: Message
  /** Why it was unmatched, or why its mock failed. */
  report?: string
  /** A mapping that would match it. */
  suggestion?: string
}

export interface Overview {
  /** The newest that pass the filter. */
  rows: Row[]
  found: number
  total: number
  unmatched: number
  scenarios: { name: string; description?: string; isChosen: boolean }[]
  /** As JSON. */
  state: string
}

/** What the view asks of the mocks, which may be in its page, in another frame or behind a port. */
export interface Inspected {
  overview(filter: string, limit: number): Promise<Overview>
  detail(id: number): Promise<Detail | undefined>
  choose(names: string[]): Promise<void>
  reset(): Promise<void>
}

/** An `Inspected` whose methods are carried by `call`. */
export function inspectedThrough(call: (method: keyof Inspected, args: unknown[]) => Promise<unknown>): Inspected {
  const through =
    <Result>(method: keyof Inspected) =>
    (...args: unknown[]): Promise<Result> =>
      call(method, args) as Promise<Result>
  return {
    overview: through('overview'),
    detail: through('detail'),
    choose: through('choose'),
    reset: through('reset'),
  }
}
