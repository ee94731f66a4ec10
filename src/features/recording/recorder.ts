import { randomUUID } from 'node:crypto'
import { relative } from 'pathe'
import { messageOf } from '../../basics/errors'
import { stringifyJson, type JsonObject } from '../../basics/json'
import { getOrCreate } from '../../basics/once'
import type { Exchange, RunningTest } from '../../engine/exchange'
import { bodyBytes, type HttpReply } from '../../engine/reply'
import type { RequestView } from '../../engine/request-view'
import { spellingsOf } from '../../engine/secrets/known-values'
import { maskedError } from '../../engine/secrets/mask'
import { secretsOf, valuesOf } from '../../engine/secrets/request-secrets'
import { forward } from '../../formats/proxy'
import { diskFiles } from '../../disk/disk-files'
import type { Recorder, RecordingOptions } from './index'
import type { RecordedMappings } from './recorded-mappings'
import { BodyFiles } from './body-files'
import { conflictOf } from './conflict'
import { identityOf } from './identity'
import { RecordingFile } from './recording-file'
import { Redaction, Secrets, type Answer } from './redaction'
import { labelOf, patternOf } from './request-pattern'
import { isWorthKeeping, responseOf } from './response'
import { isStandIn } from './stand-ins'
import { Summary } from './summary'
import { TextFilter } from './text-filter'
import { traitsOf } from './traits'
import { answerOf, type Call } from './variants'

/** A call as it was written, and the means to write it again once more secrets are known. */
interface Written {
  call: Call
  files: BodyFiles
  text: string
  again(): Written
}

/** What the recorder keeps for each session. */
interface Run {
  id: string
  arrivals: number
  serials: Set<string>
  /** The requests that this run sends to the real service, though the file has answers to them. */
  refreshed: Set<string>
}

// By path, since a process may make an instance for each test.
const opened = new Map<string, { file: RecordingFile; secrets: Secrets; written: Written[]; filter: TextFilter }>()

export class FileRecorder implements Recorder {
  readonly #file: RecordingFile
  readonly #written: Written[]
  /** Of what was written. A client that signs its requests brings a new secret with each. */
  readonly #filter: TextFilter
  readonly #redaction: Redaction
  readonly #summary: Summary

  constructor(
    private readonly path: string,
    private readonly options: RecordingOptions,
  ) {
    const shared = getOrCreate(opened, path, () => ({
      file: new RecordingFile(path),
      secrets: new Secrets(),
      written: [],
      filter: new TextFilter(),
    }))
    this.#file = shared.file
    this.#written = shared.written
    this.#filter = shared.filter
    this.#redaction = new Redaction(options, shared.secrets)
    this.#summary = new Summary(relative(process.cwd(), path), this.#redaction.names)
  }

  close = (): void => this.#summary.print()

  whileUnchanged<T>(read: () => T): T {
    return diskFiles.kind(this.path) ? this.#file.whileUnchanged(read) : read()
  }

  /** What another test has recorded a moment ago may not be the answer that this one would get. */
  wantsRealAnswer(exchange: Exchange): boolean {
    if (this.options.upstream !== undefined || !this.#file.hasCalls || exchange.callers) return false
    const { request, services } = exchange
    const { name } = services.runningTest()
    const identity = this.#identityOf(patternOf(request, request.url.origin, this.#redaction, new BodyFiles(this.path)))
    const traits = stringifyJson(traitsOf(request, this.#redaction))
    const isThis = (call: Call): boolean =>
      call.test === name && (name !== undefined || stringifyJson(call.traits) === traits)
    const [{ refreshed }, key] = [this.#runOf(exchange), stringifyJson([name, identity])]
    if (refreshed.has(key)) return true
    const calls = this.#file.edit((mappings) => mappings.callsAnswering(identity))
    if (calls.length > 0 && !calls.some(isThis)) refreshed.add(key)
    return refreshed.has(key)
  }

  async record(exchange: Exchange): Promise<HttpReply> {
    const { request, services } = exchange
    const { upstream } = this.options
    const [run, test] = [this.#runOf(exchange), services.runningTest()]
    const arrival = run.arrivals++
    try {
      let reply: HttpReply
      let bytes: Uint8Array
      try {
        reply = await forward(exchange, {
          target: upstream ?? request.url.origin,
          path: request.path,
          responseHeaders: [],
        })
        bytes = await bodyBytes(reply, request.limits)
      } catch (error) {
        // A test that gave up on a slow answer will give up on one that never comes.
        if (request.signal?.aborted && upstream === undefined) this.#write(request, undefined, run, test, arrival)
        throw error
      }
      if (
        [401, 403].includes(reply.status) &&
        secretsOf(request, this.#redaction.rules).some(({ value }) => isStandIn(value))
      )
        throw new Error(
          'it carries the stand-in for a secret, which the service refused. Delete the mapping that gave it out, such as the login, and record again.',
        )
      this.#write(request, { ...reply, bytes }, run, test, arrival)
      exchange.status = reply.status
      // A test that needs a header which is not written must fail now, and not at replay.
      const headers = upstream === undefined ? reply.headers.filter(isWorthKeeping) : reply.headers
      return { ...reply, headers, body: reply.body && bytes }
    } catch (cause) {
      const message = `Could not record ${request.method} ${request.href} in ${this.path}: ${messageOf(cause)}`
      throw maskedError(message, cause, exchange)
    }
  }

  #runOf({ session }: Exchange): Run {
    return session.slot(this, () => ({ id: randomUUID(), arrivals: 0, serials: new Set(), refreshed: new Set() }))
  }

  #identityOf(pattern: Call['pattern']): string {
    return identityOf(pattern, this.options.ignore)
  }

  #write(request: RequestView, answer: Answer | undefined, run: Run, test: RunningTest, arrival: number): void {
    const { upstream } = this.options
    const learnt = this.#redaction.learn(request, answer).flatMap(spellingsOf)
    const id = `${run.id} ${arrival}`
    const place = {
      id,
      arrival,
      run: test.isConcurrent ? id : `${run.id} ${test.name}`,
      test: test.name,
      isHook: test.isHook,
    }
    this.#file.edit((mappings) => {
      this.#takeBack(learnt.filter((secret) => this.#filter.mayHold(secret)))
      // A bare path would be read as one under the file's `baseUrl`.
      const origin =
        upstream === undefined ? request.url.origin : mappings.list.hasBaseUrl ? new URL(upstream).origin : ''
      const describe = (): Written => {
        const files = new BodyFiles(this.path)
        const pattern = patternOf(request, origin, this.#redaction, files)
        const identity = this.#identityOf(pattern)
        const response: JsonObject = answer
          ? responseOf(
              this.#redaction.answer(answer, valuesOf(request), identity, run.serials),
              labelOf(request, this.#redaction),
              files,
            )
          : { fault: 'hang' }
        const call = { ...place, identity, pattern, traits: traitsOf(request, this.#redaction), response }
        const bodies = [...files.contents.values()].map((bytes) => Buffer.from(bytes).toString())
        const texts = [stringifyJson([pattern, call.traits, response]), String(response.body ?? ''), ...bodies]
        return { call, files, text: texts.join('\n'), again: describe }
      }
      this.#add(describe(), mappings, test)
    })
  }

  #add(written: Written, mappings: RecordedMappings, test: RunningTest): void {
    const { call, files } = written
    const foreign = mappings.foreignFor(call)
    if (foreign) {
      if (this.options.upstream !== undefined || stringifyJson(foreign.response) === answerOf(call)) return
      throw new Error('another program has changed its mapping during this run. Delete that mapping, and record again.')
    }
    const earlier = mappings.callsOf(call.identity)
    if (!this.#file.add(call, files)) {
      const withoutHeaders = ({ response }: Call): string => stringifyJson({ ...response, headers: undefined })
      const twin = earlier.find((other) => withoutHeaders(other) === withoutHeaders(call))
      if (!twin || !this.#file.add({ ...call, response: twin.response }, files)) throw new Error(conflictOf(test))
      this.#summary.noteOtherHeaders(call)
    }
    this.#written.push(written)
    this.#filter.add(written.text)
    this.#summary.count(files)
  }

  /** A value may be written before it shows itself to be a secret, as when an `id` is then sent as a bearer token. */
  #takeBack(secrets: readonly string[]): void {
    if (secrets.length === 0) return
    const revisions = this.#written.flatMap((old, index) => {
      if (!secrets.some((secret) => old.text.includes(secret))) return []
      const { call, files } = (this.#written[index] = old.again())
      return [{ old: old.call, oldFiles: old.files, call, files }]
    })
    if (revisions.length > 0 && !this.#file.revise(revisions))
      throw new Error(
        'it shows a value to be a secret by which alone earlier requests differed, and so they cannot be replayed.',
      )
  }
}
