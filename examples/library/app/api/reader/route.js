import { call } from '../../api'

export async function GET() {
  return Response.json(await call('/reader').catch(() => ({ name: 'stranger' })))
}
