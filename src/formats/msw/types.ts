/** A request handler of MSW 2 or 3, from mockweave's exports or from your own MSW. */
export interface MswHandler {
  readonly info: { readonly header: string }
  run(...args: never[]): Promise<unknown>
}
