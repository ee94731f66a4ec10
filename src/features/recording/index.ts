import { resolve } from '../../basics/resolve-path'
import type { Exchange } from '../../engine/exchange'
import type { HttpReply } from '../../engine/reply'
import type { ResolvedSource } from '../../formats/compile-sources'
import type { Feature, FeatureFactory, FeatureSetup } from '../../instance/feature'
import type { MockOptions } from '../../instance/types'

// A page replays recordings too, so this file uses web APIs only. The rest of the folder needs Node.

export interface Recorder {
  /** Sends a request to the real service, and writes down what came back. */
  record(exchange: Exchange): Promise<HttpReply>
  /** Whether the real service is to be asked, though a recorded route matches. */
  wantsRealAnswer(exchange: Exchange): boolean
  /** Runs `read` while no process writes to the file. */
  whileUnchanged<T>(read: () => T): T
  /** Says what was written. */
  close(): void
}

export interface RecordingOptions extends Pick<MockOptions, 'redact' | 'ignore'> {
  /** The base URL to send requests to, in place of their own origin. */
  upstream?: string
}

/** Gives nothing if this run only replays. */
export type OpenRecorder = (path: string, setup: FeatureSetup) => Recorder | undefined

/** The option `record`: its file is a source, and a recorder adds the unmatched requests to it. */
export function recording(openRecorder?: OpenRecorder): FeatureFactory {
  return (setup): Feature | undefined => {
    const { options, platform, caller, root } = setup
    if (options.record === undefined) return undefined
    const paths = [caller.folder, root].map((folder) => resolve(folder, options.record!))
    const path = paths.find((each) => platform.system.kind(each)) ?? paths[0]!
    const recorder = openRecorder?.(path, setup)
    if (!recorder) return { aroundLoad: (sources, next) => next(withRecording(sources, path, setup)) }
    return {
      aroundLoad: (sources, next) => recorder.whileUnchanged(() => next(withRecording(sources, path, setup))),
      attach: (instance) => {
        instance.holdsLoopbackToo = true
        instance.emitter.on('close', recorder.close)
        instance.emitter.on('close', platform.atExit!(recorder.close))
      },
      skipsRoute: ({ meta }, exchange) => meta?.isRecorded === true && recorder.wantsRealAnswer(exchange),
      fallback: (exchange) => (exchange.request.isSocket ? undefined : recorder.record(exchange)),
    }
  }
}

/** The file comes last unless it is named among the sources. While it is missing or empty, it is no source. */
function withRecording(
  sources: ResolvedSource[],
  path: string,
  { platform: { system }, root }: FeatureSetup,
): ResolvedSource[] {
  const isRecording = (source: ResolvedSource): boolean =>
    'path' in source && source.folders.some((folder) => resolve(folder, source.path) === path)
  if (!system.kind(path) || system.size(path) === 0) return sources.filter((source) => !isRecording(source))
  return sources.some(isRecording) ? sources : [...sources, { path, folders: [root] }]
}
