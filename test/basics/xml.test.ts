import { DOMParser } from '@xmldom/xmldom'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import xpath from 'xpath'
import { DEFAULT_LIMITS } from '../../src/basics/limits'
import { tryParseXml } from '../../src/basics/xml'
import { XPath } from '../../src/languages/xpath'

const { element } = fc.letrec((tie) => ({
  element: fc
    .tuple(
      fc.constantFrom('a', 'b', 'b', 'n:c', 'x:d'),
      fc.subarray([' id="k"', ' n:v="a&amp;&#10;b"', ' xml:lang="en"', ' xmlns="urn:e"']),
      fc.array(
        fc.oneof(
          { maxDepth: 3 },
          fc.constantFrom('t', ' ', '&lt;', '<![CDATA[<c>]]>', '<![CDATA[]]>', '<!--m-->', '<?p d?>'),
          tie('element'),
        ),
        { maxLength: 20 },
      ),
    )
    .map(
      ([name, attributes, children]) =>
        `<${name === 'x:d' && children.length < 9 ? 'd' : name}${attributes.join('')}>${children.join('')}</${name === 'x:d' && children.length < 9 ? 'd' : name}>`,
    ),
}))
const EXPRESSIONS = [
  '//node()',
  '//@*',
  '//b | //a',
  '//*[2]/preceding::*',
  '//b/following-sibling::node()[1]',
  '//@id/..',
  '//text()',
  '//*[lang("en")]',
  'id("k")',
  '//n:c/ancestor::*',
  '//processing-instruction("p")',
  '/*/namespace::*',
]

function isWellFormed(parse) {
  try {
    return Boolean(parse())
  } catch {
    return false
  }
}

test('XPath finds in our tree what it finds in a whole DOM', () => {
  const shown = (nodes) =>
    nodes.map((node) => [node.nodeType, node.nodeName, node.namespaceURI ?? null, node.textContent])
  const property = fc.property(element, fc.constantFrom('', '', '', '<!--z-->', '<z/>', 'z'), (inner, after) => {
    const text = `<r xmlns:n="urn:n">${inner}</r>${after}`
    const ours = tryParseXml(text, DEFAULT_LIMITS)
    const onError = () => expect.unreachable()
    const parse = () => new DOMParser({ onError }).parseFromString(text, 'text/xml')
    expect(ours !== undefined).toBe(isWellFormed(parse))
    const select = xpath.useNamespaces({ n: 'urn:n' })
    for (const expression of ours ? EXPRESSIONS : [])
      expect(shown(new XPath(expression).select(ours))).toEqual(shown(select(expression, parse())))
  })
  fc.assert(property, { seed: 5, numRuns: 100 })
})
