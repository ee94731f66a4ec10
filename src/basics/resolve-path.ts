import { isAbsolute, resolve as resolveWithoutShare } from 'pathe'

/** pathe's `resolve`, which would make `/host/share` of Windows' `//host/share`. */
export function resolve(...paths: string[]): string {
  const resolved = resolveWithoutShare(...paths)
  const isOnShare = /^[\\/]{2}[^\\/?.]/.test(paths.findLast(isAbsolute) ?? '') && !resolved.startsWith('//')
  return isOnShare ? `/${resolved}` : resolved
}
