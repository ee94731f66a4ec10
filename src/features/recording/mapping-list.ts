import {
  CST,
  isCollection,
  isMap,
  isScalar,
  isSeq,
  Lexer,
  parseDocument,
  type Document,
  type Node,
  type YAMLSeq,
} from 'yaml'
import { stringifyJson, type Json, type JsonObject } from '../../basics/json'
import { getOrCreate } from '../../basics/once'
import { toYaml } from './yaml-text'

export interface Entry {
  mapping: Json
  /** The comments and the space in front of it. */
  lead: string
  text: string
  /** Only then can it hold comments. */
  wasRead?: boolean
}

/**
 * The text of a mock file, cut at the entries of its list `mapping`. It prints only new entries, so that the user's
 * comments, layout and spellings stay as they are.
 */
export class MappingList {
  readonly entries: Entry[] = []
  readonly hasBaseUrl: boolean
  readonly #head: string
  #tail: string
  /** None in a list with brackets. */
  readonly #indent?: number
  readonly #lineBreak: string
  readonly #printed = new WeakMap<JsonObject, string>()

  constructor(given: string) {
    this.#lineBreak = given.includes('\r\n') ? '\r\n' : '\n'
    const { text, document, list, isEmpty } = withList(given, this.#lineBreak)
    this.hasBaseUrl = isMap(document.contents) && document.has('baseUrl')
    const mappings = list.toJS(document, { maxAliasCount: -1 }) as Json[]
    const [opening] = list.range!
    let done = list.flow ? opening + 1 : lineStart(text, opening)
    this.#indent = list.flow ? undefined : opening - done
    this.#head = text.slice(0, done)
    for (const [index, { range }] of (list.items as Node[]).entries()) {
      const dash = list.flow ? -1 : text.slice(done, range![0]).search(/^ *-(\s|$)/m)
      const [start, end] = list.flow ? range! : [done + Math.max(dash, 0), lineEnd(text, range![1])]
      const lead = text.slice(done, start).replace(/^((?:\s|#.*\n)*),/, '$1')
      if (!isEmpty) this.entries.push({ mapping: mappings[index]!, lead, text: text.slice(start, end), wasRead: true })
      done = end
    }
    this.#tail = text.slice(done)
  }

  get length(): number {
    return this.entries.length
  }

  /** The whole text, or what follows the first `start` entries. */
  print(start: number = 0): string {
    const comma = this.#indent === undefined ? ',' : ''
    const rest = this.entries
      .slice(start)
      .map(({ lead, text }, index) => (start + index > 0 ? comma : '') + lead + text)
    return (start === 0 ? this.#head : '') + rest.join('') + this.#tail
  }

  newEntry(mapping: JsonObject): Entry {
    const { responses, ...rest } = mapping
    const answers = this.#printAnswers((responses ?? []) as JsonObject[])
    if (this.#indent === undefined) {
      const list = responses ? `,"responses":[${answers}]` : ''
      return { mapping, lead: `${this.#lineBreak}    `, text: `${stringifyJson(rest).slice(0, -1)}${list}}` }
    }
    const list = responses ? this.#indented('responses:\n', 2) + answers : ''
    return { mapping, lead: '', text: this.#indented(toYaml([rest]), 0) + list }
  }

  /** Adds to the `responses` of a new entry. Of the last one, says how the end of the text has changed. */
  extend(entry: Entry, responses: readonly JsonObject[]): { before: string; after: string } | undefined {
    const [comma, closing] = this.#indent === undefined ? [',', ']}'] : ['', '']
    const added = comma + this.#printAnswers(responses) + closing
    entry.text = (closing ? entry.text.slice(0, -closing.length) : entry.text) + added
    return entry === this.entries.at(-1) ? { before: closing + this.#tail, after: added + this.#tail } : undefined
  }

  /** Each answer is printed once, however long their list grows. */
  #printAnswers(responses: readonly JsonObject[]): string {
    const isFlow = this.#indent === undefined
    const print = (response: JsonObject): string =>
      isFlow ? stringifyJson(response) : this.#indented(toYaml([response]), 4)
    return responses
      .map((response) => getOrCreate(this.#printed, response, () => print(response)))
      .join(isFlow ? ',' : '')
  }

  #indented(yaml: string, depth: number): string {
    return yaml.replace(/(^|\n)(?=[^\n])/g, `$1${' '.repeat(this.#indent! + depth)}`).replaceAll('\n', this.#lineBreak)
  }

  /** Puts `added` in place of `count` entries. What stood in front of those stays, and their comments join it. */
  splice(start: number, count: number, added: readonly Entry[]): void {
    const removed = this.entries.splice(start, count, ...added)
    const comments = removed
      .filter((entry) => !added.includes(entry))
      .flatMap(({ lead, text, wasRead }) => [
        lead.includes('#') ? lead : '',
        ...(wasRead ? commentsIn(text) : []).map(
          (comment) => ' '.repeat(this.#indent ?? 1) + comment + this.#lineBreak,
        ),
      ])
    const next = this.entries[start]
    if (next) next.lead = comments.join('') + next.lead
    else this.#tail = comments.join('') + this.#tail
  }
}

/** The text with a list that can be added to. Where that is new, it holds one entry that is to be dropped. */
function withList(
  given: string,
  lineBreak: string,
): { text: string; document: Document; list: YAMLSeq; isEmpty?: boolean } {
  const text = given === '' || given.endsWith('\n') ? given : given + lineBreak
  const document = parseDocument(text, { intAsBigInt: true, uniqueKeys: false })
  const [error] = document.errors
  if (error) throw new Error(`it is not valid YAML: ${error.message}`)
  const { contents } = document
  if (isMap(contents) && contents.has('request')) throw new Error('it is one mapping: put that in the list "mapping"')
  const isBlank = contents === null || (isScalar(contents) && contents.value === null)
  if (!isBlank && !isCollection(contents)) throw new Error('it is no mock file with the key "mapping"')
  const list: unknown = isMap(contents) ? contents.get('mapping', true) : isSeq(contents) ? contents : undefined
  const isFlow = isCollection(contents) && contents.flow
  if (isSeq(list) && (list.items.length > 0 || isFlow)) return { text, document, list }
  if (list && !isSeq(list) && !(isScalar(list) && list.value === null)) throw new Error('its "mapping" is no list')

  const [start, end] = list ? (list as Node).range! : [text.length, text.length]
  if (isFlow) {
    const at = contents.range[0] + 1
    const added = list
      ? `${text.slice(0, start)} []${text.slice(end)}`
      : `${text.slice(0, at)}"mapping": []${contents.items.length > 0 ? ',' : ''}${text.slice(at)}`
    return withList(added, lineBreak)
  }
  const indent = ' '.repeat(isMap(contents) ? contents.range[0] - lineStart(text, contents.range[0]) : 0)
  const rest = text.slice(0, start) + text.slice(end)
  const at = list ? lineEnd(rest, start) : start
  const added = `${list ? '' : `${indent}mapping:${lineBreak}`}${indent}  - 0${lineBreak}`
  return { ...withList(rest.slice(0, at) + added + rest.slice(at), lineBreak), isEmpty: true }
}

function commentsIn(yaml: string): string[] {
  const tokens = yaml.includes('#') ? [...new Lexer().lex(yaml)] : []
  return tokens
    .filter((token, index) => token.startsWith('#') && tokens[index - 1] !== CST.SCALAR)
    .map((token) => token.trimEnd())
}

function lineStart(text: string, offset: number): number {
  return offset === 0 ? 0 : text.lastIndexOf('\n', offset - 1) + 1
}

/** The start of the next line, unless `offset` is one already. */
function lineEnd(text: string, offset: number): number {
  return text[offset - 1] === '\n' ? offset : text.indexOf('\n', offset) + 1 || text.length
}
