import { authorityOf } from '../../formats/mapping/auth/lookup'
import type { FeatureFactory } from '../../instance/feature'

/** Checks a request's token before any route is tried, so that checks and templates can know its user without waiting. */
export const users: FeatureFactory = () => {
  let hasAuth = false
  return {
    onMockFile: (root) => void (hasAuth ||= root.get('auth') !== undefined),
    beforeRoutes: (exchange) => (hasAuth ? authorityOf(exchange.session)?.recognise(exchange) : undefined),
  }
}
