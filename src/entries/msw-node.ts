// First, since what follows takes the web globals for granted.
import '../hosts/node/web-globals'
import '../setup/at-import'
import '../instance/matcher-types'

export { setupServer } from '../setup/setup-server'
export type { SetupServer, SetupServer as SetupServerApi } from '../integrations/msw/server/types'
