import { randomUUID } from 'node:crypto'
import { appendFileSync, closeSync, fstatSync, openSync, readSync } from 'node:fs'
import { parseJson, stringifyJson } from '../../basics/json'
import { diskFiles, writeAtomically } from '../../disk/disk-files'
import type { Call } from './variants'

export interface Line {
  call: Call
  /** The stamps of the recording around this call. */
  before?: string
  after?: string
}

const EDITION_LENGTH = 37

/**
 * The calls behind a recording's mappings, by which parallel processes know each other's tests. Its first line names
 * its edition, which changes when it is written anew. Hold the recording's lock.
 */
export class Ledger {
  #edition = ''
  #offset = 0

  constructor(private readonly path: string) {}

  get isEmpty(): boolean {
    return !diskFiles.kind(this.path) || diskFiles.size(this.path) <= EDITION_LENGTH
  }

  /** The lines since the last look, unless it has been written anew. */
  news(): Line[] | undefined {
    const [edition, rest] = this.#read(this.#offset)
    return edition === this.#edition ? this.#parse(rest) : undefined
  }

  all(): Line[] {
    const [edition, rest] = this.#read(EDITION_LENGTH)
    this.#edition = edition
    this.#offset = EDITION_LENGTH
    return this.#parse(rest)
  }

  append(line: Line): void {
    if (this.#edition === '') this.rewrite([])
    // It begins with the line break, which closes a line that a kill has cut off.
    const text = `\n${stringifyJson(line)}`
    appendFileSync(this.path, text)
    this.#offset += Buffer.byteLength(text)
  }

  rewrite(calls: readonly Call[]): void {
    this.#edition = `${randomUUID()}\n`
    const text = this.#edition + calls.map((call) => `\n${stringifyJson({ call })}`).join('')
    writeAtomically(this.path, text)
    this.#offset = Buffer.byteLength(text)
  }

  #read(offset: number): [edition: string, rest: Buffer] {
    if (!diskFiles.kind(this.path)) return ['', Buffer.alloc(0)]
    const descriptor = openSync(this.path, 'r')
    const slice = (start: number, end: number): Buffer => {
      const bytes = Buffer.alloc(Math.max(0, end - start))
      return bytes.subarray(0, readSync(descriptor, bytes, 0, bytes.length, start))
    }
    try {
      return [slice(0, EDITION_LENGTH).toString(), slice(offset, fstatSync(descriptor).size)]
    } finally {
      closeSync(descriptor)
    }
  }

  #parse(bytes: Buffer): Line[] {
    this.#offset += bytes.length
    return String(bytes)
      .split('\n')
      .flatMap((text) => (text && (parseJson(text, Infinity) as Line | undefined)) || [])
  }
}
