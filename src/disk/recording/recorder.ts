import { messageOf, MockError } from '../../basics/errors'
import { stringifyJson, type Json, type JsonObject } from '../../basics/json'
import { decodeText } from '../../basics/text'
import { bodyBytes } from '../../engine/reply'
import { forward } from '../../formats/proxy'
import { diskFiles, writeAtomically } from '../disk-files'
import type { Recorder, RecordingOptions } from '../../instance/platform'
import { withFileLock } from './file-lock'
import { identityOf } from './identity'
import { MappingWriter } from './mapping-writer'
import { MockFileEditor } from './mock-file-editor'
import { Redaction } from './redaction'

export function createRecorder(path: string, { redact, upstream }: RecordingOptions): Recorder {
  const writer = new MappingWriter(path, new Redaction(redact))
  return async (exchange) => {
    const { request, session } = exchange
    try {
      // With its cache headers a client could get a 304, which is no answer to replay.
      const requestHeaders: Parameters<typeof forward>[1]['requestHeaders'] = (headers) =>
        headers.filter(([name]) => !/^if-(none-match|modified-since)$/.test(name))
      const reply = await forward(exchange, {
        target: upstream ?? request.url.origin,
        path: request.path,
        requestHeaders,
        responseHeaders: [],
      })
      const bytes = await bodyBytes(reply, request.limits)
      const response = writer.response(`${request.method} ${request.path}`, reply.status, reply.headers, bytes)

      // Counted by session, as `responses` will be at replay.
      const turns = session.slot(writer, () => new Map<string, number>())
      const identity = identityOf(writer.request(request, request.url.origin))
      const turn = turns.get(identity) ?? 0
      turns.set(identity, turn + 1)
      await withFileLock(path, () => {
        const editor = openFile(path)
        // A bare path would be read as one under the file's `baseUrl`.
        const origin = upstream === undefined ? request.url.origin : editor.hasBaseUrl ? new URL(upstream).origin : ''
        const text = withAnswer(editor, writer.request(request, origin), response, turn)
        if (text !== undefined) writeAtomically(path, text, { durable: true })
      })
      exchange.status = reply.status
      return { ...reply, body: reply.body && bytes }
    } catch (cause) {
      throw new MockError(`Could not record ${request.method} ${request.url.href} in ${path}: ${messageOf(cause)}`, {
        cause,
      })
    }
  }
}

function openFile(path: string): MockFileEditor {
  return new MockFileEditor(
    diskFiles.kind(path) ? decodeText(diskFiles.read(path)) : /\.json$/i.test(path) ? '{ "mapping": [] }\n' : '',
  )
}

/** One that the user has given a key such as `times` is theirs, and is left alone. */
function isAsRecorded(mapping: JsonObject | null): boolean {
  return mapping?.exact === true && Object.keys(mapping).every((key) => /^(request|exact|responses?)$/.test(key))
}

/** The new text of the file, or `undefined` if it already gives this answer. */
function withAnswer(editor: MockFileEditor, pattern: Json, response: JsonObject, turn: number): string | undefined {
  const { mappings } = editor
  const identity = identityOf(pattern)
  const index = mappings.findIndex((mapping) => isAsRecorded(mapping) && identityOf(mapping.request) === identity)
  const known = mappings[index]
  if (!known) return editor.append(exactMapping(pattern, [response]))
  const earlier = (known.responses ?? [known.response ?? {}]) as JsonObject[]
  if (turn < earlier.length || stringifyJson(earlier.at(-1)) === stringifyJson(response)) return undefined
  const repeats = Array<JsonObject>(turn - earlier.length).fill(earlier.at(-1)!)
  return editor.replace(index, exactMapping(known.request ?? pattern, [...earlier, ...repeats, response]))
}

/** A mapping that gives `responses` in turn. Repeats at the end are left out, since the last one repeats anyway. */
export function exactMapping(request: Json, responses: readonly JsonObject[]): JsonObject {
  const texts = responses.map(stringifyJson)
  const needed = responses.slice(0, texts.findLastIndex((text) => text !== texts.at(-1)) + 2)
  return { request, exact: true, ...(needed.length === 1 ? { response: needed[0]! } : { responses: needed }) }
}
