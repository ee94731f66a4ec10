import type { MockOptions } from '../../instance/types'

export interface WorkerOptions extends MockOptions {
  /** Where the worker script is served. The default is `mockServiceWorker.js` at the app's base. */
  workerUrl?: string
  /** Show the inspector over the page. */
  inspector?: boolean
}
