import { dirname } from 'pathe'
import { isRecord, own } from '../../basics/json'
import { percentDecode } from '../../basics/text'
import { Field } from '../../load/field'
import type { FormatContext } from '../format'

/** An object of the document. Real documents break their specification often, so each read is checked. */
export type Node = Record<string, unknown>

export interface Operation {
  method: string
  path: string
  field: Field
  node: Node
  pathItem: Node
}

const METHODS = /^(get|put|post|delete|options|head|patch|trace)$/
const FILES = 'x-mockweave-files'
const FILE_REFERENCE = /\$ref["']?\s*:\s*["']?[^#"'\s]/

export const nodeOf = (value: unknown): Node => (isRecord(value) ? value : {})
export const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : [])
export const entriesOf = (value: unknown): [string, unknown][] =>
  Object.entries(nodeOf(value)).filter(([key]) => !key.startsWith('x-'))

/** An OpenAPI 3 or Swagger 2 document. Nothing in it is looked at until an operation needs it. */
export class Api {
  readonly root: Node
  readonly isSwagger: boolean
  /** Whether its schemas are plain JSON Schema 2020-12, as from OpenAPI 3.1. */
  readonly isModern: boolean

  constructor(
    readonly field: Field,
    context: FormatContext,
  ) {
    const { document } = field
    const version =
      field.get('openapi') ??
      field.get('swagger') ??
      field.fail('This is no OpenAPI document', 'It needs the key "openapi" or "swagger".')
    if (!/^[23](\.|$)/.test(version.text()))
      version.fail(`The version ${version.text()} is not supported`, 'Swagger 2.0, OpenAPI 3.0 and 3.1 are.')
    this.isSwagger = version.text().startsWith('2')
    this.isModern = /^3\.[1-9]/.test(version.text())
    const refersToFiles = FILE_REFERENCE.test(document.text ?? '$ref: any')
    this.root = nodeOf(document.isPlain && !refersToFiles ? document.data : field.json())
    if (refersToFiles) this.#takeInFiles(context)
  }

  operations(): Operation[] {
    return (this.field.get('paths')?.entries() ?? []).flatMap((item) => {
      if (!item.name.startsWith('/')) return []
      const pathItem = item.blame(() => this.resolve(nodeOf(this.root.paths)[item.name]))
      return Object.keys(pathItem)
        .filter((key) => METHODS.test(key))
        .map((key) => ({
          method: key.toUpperCase(),
          path: item.name,
          field: item.child(key) ?? item,
          node: nodeOf(pathItem[key]),
          pathItem,
        }))
    })
  }

  /** Follows `$ref` until there is none. */
  resolve(value: unknown): Node {
    let node = nodeOf(value)
    for (let hops = 0; typeof node.$ref === 'string'; hops++) {
      if (hops > 100) throw new Error(`The $ref ${node.$ref} leads only to itself`)
      node = nodeOf(this.target(node.$ref))
    }
    return node
  }

  target(reference: string): unknown {
    if (!reference.startsWith('#'))
      throw new Error(
        `The $ref ${reference} is not followed, since nothing is fetched from the network: save a copy beside the document`,
      )
    const keys = reference
      .split('/')
      .slice(1)
      .map((key) => percentDecode(key).replaceAll('~1', '/').replaceAll('~0', '~'))
    const found = keys.reduce(
      (parent: unknown, key) => (typeof parent === 'object' && parent ? own(parent as Node, key) : undefined),
      this.root,
    )
    if (found === undefined) throw new Error(`The $ref ${reference} names nothing in ${this.field.document.name}`)
    return found
  }

  /** The parameters of an operation, with those of its path that it does not replace. */
  parameters({ node, pathItem }: Operation): Node[] {
    const all = [...listOf(pathItem.parameters), ...listOf(node.parameters)].map((parameter) => this.resolve(parameter))
    return [
      ...new Map(all.map((parameter) => [`${String(parameter.in)} ${String(parameter.name)}`, parameter])).values(),
    ]
  }

  /** Copies the files that `$ref`s name into the document, so that every reference is a local one. */
  #takeInFiles({ files }: FormatContext): void {
    const taken: unknown[] = []
    const prefixes = new Map([[this.field.document.path, '#']])
    const visit = (value: unknown, folder: string, prefix: string): void => {
      if (typeof value !== 'object' || value === null) return
      for (const child of Object.values(value)) visit(child, folder, prefix)
      const node = value as Node
      if (typeof node.$ref !== 'string' || /^\w+:\/\//.test(node.$ref)) return
      const [file = '', pointer = ''] = node.$ref.split('#')
      const path = file && files.find(percentDecode(file), [folder], 'file')
      // One that names no file may be part of an example. It is an error if it is ever followed.
      if (path === undefined) return
      if (path && !prefixes.has(path)) {
        const content = new Field(files.document(path)).json()
        prefixes.set(path, `#/${FILES}/${taken.push(content) - 1}`)
        visit(content, dirname(path), prefixes.get(path)!)
      }
      node.$ref = (path ? prefixes.get(path) : prefix) + pointer
    }
    visit(this.root, this.field.document.folder, '#')
    this.root[FILES] = taken
  }
}
