/** A request handler of MSW 2 or 3, from mockweave's exports or from your own MSW. */
export interface MswHandler {
  readonly info: { readonly header: string }
  run(...args: never[]): Promise<unknown>
}

/** What `ws.link(url).addEventListener(...)` returns, in MSW 2.6 and later. */
export interface MswSocketHandler {
  readonly id: string
  parse(...args: never[]): unknown
  predicate(...args: never[]): boolean
}
