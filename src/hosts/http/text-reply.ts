import { PLAIN_TEXT } from '../../basics/media-type'
import type { HttpReply } from '../../engine/reply'

export const ROUTES_HINT =
  'With --inspector, the server has GET /__mockweave/health, GET /__mockweave/requests, POST /__mockweave/reset and PUT /__mockweave/scenario.'

export const textReply = (status: number, text: string): HttpReply => ({
  status,
  headers: [
    ['content-type', PLAIN_TEXT],
    ['x-content-type-options', 'nosniff'],
  ],
  body: `${text}\n`,
})
