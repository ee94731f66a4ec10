import type { DefinitionNode, DocumentNode, FieldDefinitionNode } from 'graphql'
import { getOrCreate } from '../../../basics/once'
import type { Library } from '../types'

/** A query with these is answered whole, and version 17 of the library refuses to execute a schema that declares them. */
export const INCREMENTAL = /^(defer|stream)$/
/** The only directives in a schema that change what it means. Others, such as those of a federation, need not be declared. */
const MEANINGFUL = /^(deprecated|specifiedBy|oneOf)$/
const MERGEABLE = /^(Object|Interface|InputObject)Type(Definition|Extension)$/

type Typed = DefinitionNode & { name: { value: string }; fields?: readonly FieldDefinitionNode[] }

/** The definitions of a schema's files as one document. As servers allow, each file may add its own fields to a type. */
export function joinDefinitions(documents: readonly DocumentNode[], library: Library): DocumentNode {
  const all = documents
    .flatMap(({ definitions }) => definitions)
    .filter((node) => !library.isExecutableDefinitionNode(node))
    .filter((node) => node.kind !== library.Kind.DIRECTIVE_DEFINITION || !INCREMENTAL.test(node.name.value))
  const seen = new Map<string, Set<string>>()
  const definitions = all.flatMap((given): DefinitionNode[] => {
    const node = given as Typed
    if (!/^(ScalarTypeDefinition|DirectiveDefinition)$/.test(node.kind) && !MERGEABLE.test(node.kind)) return [given]
    const kind = node.kind.replace(/Definition|Extension/, '')
    const isFirst = !seen.has(`${kind} ${node.name.value}`)
    const signatures = getOrCreate(seen, `${kind} ${node.name.value}`, () => new Set<string>())
    if (!MERGEABLE.test(node.kind)) return isFirst ? [given] : []
    // One that is repeated with another type stays, and is reported.
    const fields = node.fields?.filter(({ name, type }) => {
      const signature = `${name.value}: ${library.print(type)}`
      return !signatures.has(signature) && signatures.add(signature)
    })
    return [{ ...node, kind: kind + (isFirst ? 'Definition' : 'Extension'), fields } as DefinitionNode]
  })
  return library.visit({ kind: library.Kind.DOCUMENT, definitions } as DocumentNode, {
    Directive: ({ name }) => (MEANINGFUL.test(name.value) ? undefined : null),
    SchemaExtension: { leave: (node) => (node.operationTypes?.length ? undefined : null) },
  })
}
