import { Document, visit } from 'yaml'
import type { Json } from '../../basics/json'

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
