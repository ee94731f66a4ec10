import type { FeatureFactory } from '../instance/feature'
import { contract } from './contract'
import { coverage } from './coverage'
import { debugLog } from './debug-log'
import { expectations } from './expectations'
import { graphqlBatch } from './graphql-batch'
import { recording, type OpenRecorder } from './recording'
import { shadowing } from './shadowing'
import { users } from './users'
import { webSockets } from './web-sockets'

/** The features of every instance. A platform that cannot write files gives no recorder, and so only replays. */
export function standardFeatures(openRecorder?: OpenRecorder): FeatureFactory[] {
  return [
    recording(openRecorder),
    contract,
    () => webSockets,
    () => graphqlBatch,
    users,
    shadowing,
    expectations,
    coverage,
    debugLog,
  ]
}
