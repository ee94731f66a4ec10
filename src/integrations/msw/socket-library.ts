// Apart from the rest of MSW, since its module opens a `BroadcastChannel` as it loads.
import * as msw from 'msw'
import type { Ws } from './types'

export const ws = msw.ws as unknown as Ws
