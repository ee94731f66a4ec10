import { remembering } from '../basics/once'
import type { RequestView } from './request-view'

/** What the router can index of a path. A segment of `null` stands for any one segment. */
export interface PathShape {
  segments: readonly (string | null)[]
  /** Whether more segments may follow. */
  open: boolean
  /** The same without optional segments, in each way. */
  shorter?: readonly PathShape['segments'][]
}

/** Where a route answers, as plain data. No request outside its target is offered to a route. */
export interface Target {
  /** Any origin if it is not set. A star stands for any part of the host's name, or for any port. */
  origin?: string
  /** In upper case. Any method if it is not set. */
  methods?: readonly string[]
  path: PathShape
}

export const ANYWHERE: Target = { path: { segments: [], open: true } }

const regexOf = remembering((pattern) => {
  const source = pattern.replace(/:\*$|\*|\W/g, (sign) => ({ ':*': '(:\\d+)?', '*': '[^/:]+' })[sign] ?? `\\${sign}`)
  return new RegExp(`^${source}$`)
})

export function originFits(pattern: string, origin: string): boolean {
  return pattern === origin || (pattern.includes('*') && regexOf(pattern).test(origin))
}

/** Whether a request has the target's method and origin. The router's tree sees to the path. */
export function admits({ origin, methods }: Target, request: RequestView): boolean {
  return (!methods || methods.includes(request.method)) && (origin === undefined || originFits(origin, request.origin))
}
