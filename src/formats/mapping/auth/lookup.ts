import type { Session } from '../../../engine/session'
import type { Field } from '../../../load/field'
import type { MappingContext } from '../context'
import type { Authority } from './authority'

declare module '../../../engine/layer' {
  interface MockSet {
    authority?: Authority
  }
}

/** The `auth` of one load, and that of the sources behind it. */
export interface AuthScope {
  own?: Authority
  outer(): Authority | undefined
}

export function authorityOf({ layers }: Session): Authority | undefined {
  return layers.find(({ set }) => set.authority)?.set.authority
}

/** For a key that needs `auth`. Whether there is one shows only once all files of the load have been read. */
export function referToAuthority(field: Field, { auth, finalChecks }: MappingContext): (session: Session) => Authority {
  const found = (): Authority | undefined => auth.own ?? auth.outer()
  finalChecks.push(() => {
    if (!found()?.field.get('users'))
      field.fail(
        `"${field.name}" needs users`,
        'Name their collection at the top of the file: auth: { users: members }.',
        'key',
      )
  })
  return (session) => authorityOf(session) ?? found()!
}
