import { createRoot } from 'react-dom/client'
import { App } from './App'

// While developing there is no back end. A production build leaves all of this out.
if (import.meta.env.DEV) {
  const { setupMockWorker } = await import('mockweave/browser')
  await setupMockWorker('mocks.yml', { inspector: true })
}

createRoot(document.getElementById('root')!).render(<App />)
