/**
 * Runs in the page, so it refers to nothing outside itself. The browser sends no body to a route that Playwright fulfils, and
 * so an XHR's upload begins and never ends. This gives it its last three events when the answer arrives.
 */
export function installUploadEvents(): void {
  const key = Symbol.for('mockweave.uploads')
  if (key in globalThis || typeof XMLHttpRequest === 'undefined') return
  Object.defineProperty(globalThis, key, { value: true })
  const LAST_EVENTS = ['progress', 'load', 'loadend'] as const
  const listenedTo = new WeakSet<XMLHttpRequestUpload>()
  const { addEventListener } = EventTarget.prototype
  const { send } = XMLHttpRequest.prototype

  XMLHttpRequestUpload.prototype.addEventListener = function (this: XMLHttpRequestUpload, ...args: unknown[]) {
    listenedTo.add(this)
    Reflect.apply(EventTarget.prototype.addEventListener, this, args)
  }
  XMLHttpRequest.prototype.send = function (...args) {
    const { upload } = this
    // Any listener on an upload makes the browser send a preflight, so ours are added only beside the page's own.
    if (listenedTo.has(upload) || LAST_EVENTS.some((type) => upload[`on${type}`])) {
      const over = new AbortController()
      const listen = (target: EventTarget, type: string, listener: (event: ProgressEvent) => void): void =>
        addEventListener.call(target, type, listener as EventListener, { signal: over.signal })
      let total: number | undefined
      listen(upload, 'loadstart', (event) => (total = event.total))
      listen(upload, 'loadend', () => over.abort())
      listen(this, 'loadend', () => over.abort())
      listen(this, 'readystatechange', () => {
        if (total === undefined || this.status === 0) return
        over.abort()
        for (const type of LAST_EVENTS)
          upload.dispatchEvent(new ProgressEvent(type, { lengthComputable: true, loaded: total, total }))
      })
    }
    send.apply(this, args)
  }
}
