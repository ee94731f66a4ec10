export { setupMockWorker } from '../hosts/browser/setup'
export type { WorkerOptions } from '../hosts/browser/types'
