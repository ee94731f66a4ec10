import type { Route } from '../../../engine/route'
import type { Field } from '../../../load/field'
import { withTemplateNames, type MappingContext } from '../context'
import { Authority } from './authority'
import { providerRoutes } from './oidc'

export { guardOf } from './guard'
export { compileSignIn, compileSignOut } from './sign-in'

/** The key `auth`. It gives the routes of the OpenID provider, if there is an `issuer`. */
export function compileAuth(field: Field, context: MappingContext): Route[] {
  const earlier = context.auth.own
  // A file may be read twice in one load.
  if (earlier && earlier.field.document.name !== field.document.name)
    field.fail(
      `"auth" is given in ${earlier.field.document.name} too`,
      'Keep it in one file. It holds for all of them.',
      'key',
    )
  const authority = new Authority(field, withTemplateNames(context, ['user']))
  context.auth.own ??= authority
  return field.get('issuer') ? providerRoutes(authority, context) : []
}
