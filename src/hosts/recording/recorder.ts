import { messageOf, MockError } from '../../basics/errors'
import { stringifyJson, type Json, type JsonObject } from '../../basics/json'
import { decodeText } from '../../basics/text'
import { bodyBytes } from '../../engine/reply'
import { forward } from '../../formats/proxy'
import { diskFiles, writeAtomically } from '../node/disk-files'
import type { Recorder, RecordingOptions } from '../platform'
import { withFileLock } from './file-lock'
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
      const pattern = writer.request(request, upstream === undefined)
      const response = writer.response(`${request.method} ${request.path}`, reply.status, reply.headers, bytes)

      // Counted by session, as `responses` will be at replay.
      const turns = session.slot(writer, () => new Map<string, number>())
      const turn = turns.get(stringifyJson(pattern)) ?? 0
      turns.set(stringifyJson(pattern), turn + 1)
      await withFileLock(path, () => addToFile(path, pattern, response, turn))
      exchange.status = reply.status
      return { ...reply, body: reply.body && bytes }
    } catch (cause) {
      throw new MockError(`Could not record ${request.method} ${request.url.href} in ${path}: ${messageOf(cause)}`, {
        cause,
      })
    }
  }
}

function addToFile(path: string, pattern: Json, response: JsonObject, turn: number): void {
  const editor = new MockFileEditor(
    diskFiles.kind(path) ? decodeText(diskFiles.read(path)) : /\.json$/i.test(path) ? '{ "mapping": [] }\n' : '',
  )
  const { mappings } = editor
  const index = mappings.findIndex(
    (mapping) => mapping?.exact === true && stringifyJson(mapping.request) === stringifyJson(pattern),
  )
  const known = mappings[index]
  const earlier = known ? ((known.responses ?? [known.response]) as JsonObject[]) : []
  if (known && (turn < earlier.length || stringifyJson(earlier.at(-1)) === stringifyJson(response))) return
  const mapping = exactMapping(pattern, [
    ...earlier,
    ...Array<JsonObject>(known ? turn - earlier.length : 0).fill(earlier.at(-1)!),
    response,
  ])
  writeAtomically(path, known ? editor.replace(index, mapping) : editor.append(mapping), { durable: true })
}

/** A mapping that gives `responses` in turn. Repeats at the end are left out, since the last one repeats anyway. */
export function exactMapping(request: Json, responses: readonly JsonObject[]): JsonObject {
  const texts = responses.map(stringifyJson)
  const needed = responses.slice(0, texts.findLastIndex((text) => text !== texts.at(-1)) + 2)
  return { request, exact: true, ...(needed.length === 1 ? { response: needed[0]! } : { responses: needed }) }
}
