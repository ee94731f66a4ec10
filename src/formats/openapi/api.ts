import { isRecord } from '../../basics/json'
import type { Field } from '../../load/field'
import type { FormatContext } from '../format'
import { atPointer, needsRewriting, rewriteReferences } from './references'

/** An object of the document. Real documents break their specification often, so each read is checked. */
export type Node = Record<string, unknown>

export interface Operation {
  method: string
  path: string
  field: Field
  node: Node
  pathItem: Node
}

export const METHODS = /^(get|put|post|delete|options|head|patch|trace|query)$/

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
  /** Whether its own text is all that there is to it. */
  readonly standsAlone: boolean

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
      version.fail(`The version ${version.text()} is not supported`, 'Swagger 2.0 and OpenAPI 3.0 to 3.2 are.')
    this.isSwagger = version.text().startsWith('2')
    this.isModern = /^3\.[1-9]/.test(version.text())
    this.standsAlone = !needsRewriting(document)
    this.root = nodeOf(document.isPlain && this.standsAlone ? document.data : field.json())
    if (!this.standsAlone) rewriteReferences(this.root, document, context.files)
  }

  /** All of them, or those of one path. */
  operations(path?: string): Operation[] {
    const paths = this.field.get('paths')
    return (path === undefined ? (paths?.entries() ?? []) : [paths!.child(path)!]).flatMap((item) => {
      if (!item.name.startsWith('/')) return []
      const pathItem = item.blame(() => this.resolve(nodeOf(this.root.paths)[item.name]))
      const operationOf = (method: string, node: unknown, field: Field | undefined): Operation => ({
        method: method.toUpperCase(),
        path: item.name,
        field: field ?? item,
        // A broken reference fails only this operation, once its responses are read.
        node: this.resolveIfPossible(node) ?? nodeOf(node),
        pathItem,
      })
      return [
        ...Object.keys(pathItem)
          .filter((key) => METHODS.test(key))
          .map((key) => operationOf(key, pathItem[key], item.child(key))),
        ...entriesOf(pathItem.additionalOperations).map(([key, node]) =>
          operationOf(key, node, item.child('additionalOperations')?.child(key)),
        ),
      ]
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

  /** For a look ahead, where a broken reference is to fail only the operation that needs it. */
  resolveIfPossible(value: unknown): Node | undefined {
    try {
      return this.resolve(value)
    } catch {
      return undefined
    }
  }

  target(reference: string): unknown {
    if (!reference.startsWith('#'))
      throw new Error(
        `The $ref ${reference} is not followed, since nothing is fetched from the network: save a copy beside the document`,
      )
    const found = /^#($|\/)/.test(reference) ? atPointer(this.root, reference) : undefined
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
}
