import type { MswHandler, MswSocketHandler } from './types'

export function isMswHandler(source: object): source is MswHandler | MswSocketHandler {
  return (hasMethods(source, 'run') && 'info' in source) || isSocketHandler(source)
}

export function isSocketHandler(source: object): source is MswSocketHandler {
  return hasMethods(source, 'parse', 'predicate') && 'url' in source && !('info' in source)
}

export function isOfMsw1(handler: object): boolean {
  return hasMethods(handler, 'markAsSkipped')
}

/** MSW keeps some members under symbols that it does not export. */
export function memberNamed(owner: object, description: string): unknown {
  const key = Object.getOwnPropertySymbols(owner).find((symbol) => symbol.description === description)
  return key && Reflect.get(owner, key)
}

function hasMethods(source: object, ...names: string[]): boolean {
  return names.every((name) => typeof Reflect.get(source, name) === 'function')
}
