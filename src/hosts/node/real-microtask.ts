/** The build puts this in place of the global in MSW's XHR interceptor, which would otherwise stall under fake timers. */
export function queueMicrotask(callback: () => void): void {
  void Promise.resolve().then(callback)
}
