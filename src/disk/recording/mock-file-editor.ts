import { Document, isCollection, isMap, isScalar, isSeq, parseDocument, visit, type Node } from 'yaml'
import { stringifyJson, type Json, type JsonObject } from '../../basics/json'

export function toYaml(value: Json): string {
  const document = new Document(value, { aliasDuplicateObjects: false })
  visit(document, {
    Scalar: (_, node) => {
      // Plain, `<<` would be a merge key. The library's block style loses some runs of spaces.
      if (
        node.value === '<<' ||
        (typeof node.value === 'string' && /\n/.test(node.value) && /^\s|[ \t]$/m.test(node.value))
      )
        node.type = 'QUOTE_DOUBLE'
    },
  })
  return document.toString({ lineWidth: 0, doubleQuotedAsJSON: true })
}

/**
 * Changes the list `mapping` in the text of a mock file. It splices text and prints nothing anew, so that the
 * user's comments, layout and spellings stay as they are.
 */
export class MockFileEditor {
  readonly #document: Document

  constructor(private readonly text: string) {
    this.#document = parseDocument(text, { intAsBigInt: true, uniqueKeys: false })
    const [error] = this.#document.errors
    if (error) throw new Error(`it is not valid YAML: ${error.message}`)
    const { contents } = this.#document
    if (isMap(contents) && contents.has('request')) throw new Error('it is one mapping: put that in the list "mapping"')
    const isEmpty = contents === null || (isScalar(contents) && contents.value === null)
    if (!isEmpty && !isMap(contents) && !isSeq(contents)) throw new Error('it is no mock file with the key "mapping"')
  }

  get mappings(): JsonObject[] {
    const list = this.#list
    return isSeq(list) ? (list.toJS(this.#document, { maxAliasCount: -1 }) as JsonObject[]) : []
  }

  get hasBaseUrl(): boolean {
    return isMap(this.#document.contents) && this.#document.has('baseUrl')
  }

  append(mapping: JsonObject): string {
    const list = this.#list
    const { contents } = this.#document
    if (isSeq(list) && !list.flow) return this.#insertBelow(list.range![1], mapping, this.#column(list))
    const json = stringifyJson(mapping)
    if (isSeq(list) && (list.items.length > 0 || (isCollection(contents) && contents.flow))) {
      const last = list.items.at(-1) as Node | undefined
      return this.#splice(last ? last.range![1] : list.range![0] + 1, undefined, `${last ? ',' : ''}\n    ${json}`)
    }
    if (isMap(contents) && contents.flow)
      return this.#splice(
        contents.range![0] + 1,
        undefined,
        `"mapping": [${json}]${contents.items.length > 0 ? ',' : ''}`,
      )
    const indent = isMap(contents) ? this.#column(contents) : 0
    if (!list)
      return this.#splice(
        this.text.length,
        undefined,
        `${this.#lineBreakBefore(this.text.length)}${' '.repeat(indent)}mapping:\n${this.#lines(mapping, indent + 2)}`,
      )
    const [start, end] = (list as Node).range!
    return new MockFileEditor(this.#splice(start, end, '')).#insertBelow(start, mapping, indent + 2)
  }

  replace(index: number, mapping: JsonObject): string {
    const list = this.#list
    const item = isSeq(list) ? (list.items[index] as Node) : undefined
    if (!item || !isSeq(list)) return this.append(mapping)
    const [start, end] = item.range!
    if (list.flow) return this.#splice(start, end, stringifyJson(mapping))
    const column = this.#column(item)
    return this.#splice(start, this.#lineEnd(end), this.#lines(mapping, column - 2).slice(column))
  }

  get #list(): unknown {
    const { contents } = this.#document
    return isMap(contents) ? contents.get('mapping', true) : isSeq(contents) ? contents : undefined
  }

  #insertBelow(offset: number, mapping: JsonObject, indent: number): string {
    const at = this.#lineEnd(offset)
    return this.#splice(at, at, this.#lineBreakBefore(at) + this.#lines(mapping, indent))
  }

  #lines(mapping: JsonObject, indent: number): string {
    return toYaml([mapping]).replace(/(^|\n)(?=[^\n])/g, `$1${' '.repeat(indent)}`)
  }

  #lineBreakBefore(offset: number): string {
    return offset === 0 || this.text[offset - 1] === '\n' ? '' : '\n'
  }

  /** The start of the next line, unless `offset` is one already. */
  #lineEnd(offset: number): number {
    return this.text[offset - 1] === '\n' ? offset : this.text.indexOf('\n', offset) + 1 || this.text.length
  }

  #column({ range }: Node): number {
    return range![0] - this.text.lastIndexOf('\n', range![0] - 1) - 1
  }

  #splice(start: number, end: number = start, insert: string): string {
    return (
      this.text.slice(0, start) +
      (this.text.includes('\r\n') ? insert.replaceAll('\n', '\r\n') : insert) +
      this.text.slice(end)
    )
  }
}
