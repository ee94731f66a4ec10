import { essenceOf } from '../../basics/media-type'
import { headerOf, isHeaderName, safeHeader, type HeaderList, type HttpReply } from '../../engine/reply'
import type { RequestView } from '../../engine/request-view'
import type { Field } from '../../load/field'
import { Problems } from '../../load/problems'
import type { FormatContext } from '../format'

/** A request and its answer, as another tool has recorded them. */
export interface RecordedCall {
  field: Field
  request: RequestView
  /** What else the request may have been, where the file does not say what kind its body is. */
  otherReadings?: RequestView[]
  /** The headers that a request must have too, with names in lower case. */
  requiredHeaders: HeaderList
  /** Whether the request had a body that was left out of the file. */
  lacksBody: boolean
  /** Whether the answer had a body that was not saved. */
  lacksAnswer: boolean
  /** Whether the client gave up on it, or its answer broke off. */
  wasAborted: boolean
  reply: HttpReply & { body?: Uint8Array }
  /** The content encoding that the reply's body still has. */
  encoding?: string
}

export function readingsOf(call: RecordedCall): RecordedCall[] {
  return [call, ...(call.otherReadings ?? []).map((request) => ({ ...call, request }))]
}

/** Reads each entry. One that cannot be read is left out with a warning, unless none can. */
export function readEach<T>(entries: Field[], { problems }: FormatContext, read: (entry: Field) => T | undefined): T[] {
  const own = new Problems()
  const results = own.each(entries, read)
  if (results.length === 0) problems.absorb(own)
  else
    for (const error of own.errors)
      problems.warn(() => ({ ...error, message: `${error.message}, so the entry is left out` }))
  return results
}

/** A header with one value or a list of them. A value that could not be sent is left out with a warning. */
export function headerValues(name: string, given: Field | undefined, { problems }: FormatContext): HeaderList {
  // HTTP/2 has names such as `:authority`.
  if (given && !isHeaderName(name.replace(/^:/, '')))
    problems.warn(() => given.problem(`${JSON.stringify(name)} is not a valid header name, so the header is left out`))
  if (!isHeaderName(name)) return []
  return (given?.oneOrMany() ?? [undefined]).flatMap((field) =>
    // Firefox puts the values of a repeated header on lines of one.
    (field?.textOrJson() ?? '').split(/\r?\n/).flatMap((value): HeaderList => {
      try {
        return [safeHeader(name, value)]
      } catch {
        problems.warn(() => field!.problem(`The header ${name} holds a control character, so it is left out`))
        return []
      }
    }),
  )
}

/** Of the calls for one request, those to replay: the whole ones, if there are any. */
export function bestOf<Call extends RecordedCall>(calls: readonly Call[]): Call[] {
  const flaws = ({ wasAborted, lacksAnswer }: Call): number => Number(wasAborted) + 2 * Number(lacksAnswer)
  const fewest = calls.reduce((least, call) => Math.min(least, flaws(call)), Infinity)
  return calls.filter((call) => flaws(call) === fewest)
}

const ASSET_TYPE = /^(image|font|audio|video)\/|javascript|css|woff/

/** An empty answer would be a changed value. A picture or a font that is missing harms no test. */
export function isUnanswerable({ lacksAnswer, reply, field }: RecordedCall, { problems }: FormatContext): boolean {
  if (!lacksAnswer) return false
  const isAsset = ASSET_TYPE.test(essenceOf(headerOf(reply.headers, 'content-type')))
  problems.warn(() =>
    field.problem(
      `The body of this answer was not saved, so ${isAsset ? 'an empty one is sent' : 'the entry answers nothing'}`,
      'Save the HAR file again, with content.',
    ),
  )
  return !isAsset
}
