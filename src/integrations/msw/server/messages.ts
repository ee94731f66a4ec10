const SPREAD = 'invalid input. Did you forget to spread the'

/** These texts are part of MSW's interface: suites assert on them, and filter their console by them. */
export const MESSAGES = {
  noRequestHandler: 'intercepted a request without a matching request handler',
  noSocketHandler: 'intercepted a WebSocket connection without a matching event handler',
  refusal: '[MSW] Cannot bypass a request when using the "error" strategy for the "onUnhandledRequest" option.',
  listAsSource: `[MSW] Failed to apply given request handlers: ${SPREAD} request handlers Array?`,
  listInUse: `[MSW] Failed to call "use()" with the given request handlers: ${SPREAD} array of request handlers?`,
  exception: (request: string): string =>
    `[MSW] Encountered an unhandled exception during the handler lookup for "${request}". Please see the original error above.`,
}
