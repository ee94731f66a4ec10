import { childElements, ownText, parseXml, type XmlDocument, type XmlElement } from '../../../basics/xml'
import { CDATA } from '../../../basics/xml-tree'
import type { IndexKey } from '../../../engine/check'
import type { RequestView } from '../../../engine/request-view'
import { JavaRegex, regexOf } from '../../../languages/java-regex'
import { parseIsoDate } from '../../../languages/java/date-format'
import type { Field } from '../../../load/field'
import { xmlOf, xpathLanguage } from '../../matching/body-views'
import { compileXPath, printNode, select } from '../xml-text'
import { canPairUp } from './pairing'
import { flag, type PatternCompiler } from './pattern'

interface Comparison {
  exempted: ReadonlySet<string>
  ignoresOrder: boolean
  /** Prefixes are then part of the name, and `xmlns` is an attribute like any other. */
  isNamespaceBlind: boolean
  sameText(expected: string, actual: string | undefined): boolean
}

const documentOf = (value: string | undefined, request: RequestView): XmlDocument | undefined =>
  value === undefined ? undefined : xmlOf(request, value)

export const equalToXml: PatternCompiler = (operand, { limits }) => {
  xpathLanguage()
  const expected = operand.blame(() => parseXml(operand.text().trim(), limits)).documentElement!
  const exempted = new Set(
    operand
      .parent!.get('exemptedComparisons')
      ?.items()
      .map((item) => item.text()),
  )
  const comparison: Comparison = {
    exempted,
    ignoresOrder: flag(operand, 'ignoreOrderOfSameNode'),
    isNamespaceBlind: operand.parent!.get('namespaceAwareness')?.text() === 'NONE',
    sameText: textComparison(operand),
  }
  return {
    expected: `the XML ${operand.text().replace(/\s+/g, ' ')}`,
    test: (value, request) => {
      const actual = documentOf(value, request)?.documentElement
      return Boolean(actual && areSame(expected, actual, comparison))
    },
  }
}

function textComparison(operand: Field): Comparison['sameText'] {
  if (!flag(operand, 'enablePlaceholders')) return (expected, actual) => expected === actual
  const delimiter = (side: string, fallback: string): string =>
    operand.parent!.get(`placeholder${side}DelimiterRegex`)?.text() ?? fallback
  const placeholder = new JavaRegex(
    `${delimiter('Opening', '\\$\\{')}\\s*xmlunit\\.(\\w+)(?:\\((.*)\\))?\\s*${delimiter('Closing', '\\}')}`,
  )
  return (expected, actual) => {
    const [, name, argument = ''] = placeholder.matchWhole(expected)?.groups ?? []
    if (name === 'ignore') return true
    if (actual === undefined) return false
    if (name === 'isNumber') return /^[+-]?\d+(\.\d+)?([eE][+-]?\d+)?$/.test(actual)
    if (name === 'isDateTime') return parseIsoDate(actual) !== undefined
    return name === 'matchesRegex' ? regexOf(argument).isFoundIn(actual) : expected === actual
  }
}

const hasCdata = ({ childNodes }: XmlElement): boolean => childNodes.some(({ nodeType }) => nodeType === CDATA)

function areSame(expected: XmlElement, actual: XmlElement, comparison: Comparison): boolean {
  const { exempted, ignoresOrder, isNamespaceBlind, sameText } = comparison
  const holds = (kind: string, isSame: boolean): boolean => isSame || exempted.has(kind)
  const attributesOf = (element: XmlElement): Map<string, string> =>
    new Map(
      element.attributes
        .filter(({ name }) => isNamespaceBlind || !/^xmlns(:|$)/.test(name))
        .map((item) => [`${item.namespaceURI ?? ''} ${item.localName}`, item.value.trim()]),
    )
  // Children of different names may come in any order.
  const childrenOf = (element: XmlElement): XmlElement[] =>
    childElements(element).sort((a, b) => a.localName!.localeCompare(b.localName!))
  const [wanted, given] = [attributesOf(expected), attributesOf(actual)]
  const tests = childrenOf(expected).map((child) => (other: XmlElement) => areSame(child, other, comparison))
  const text = ownText(expected).trim()
  // Only the placeholder `ignore` passes for a missing text, and it stands for elements too.
  const isIgnored = tests.length === 0 && sameText(text, undefined)
  const children = isIgnored ? [] : childrenOf(actual)
  return (
    holds(
      'ELEMENT_TAG_NAME',
      isNamespaceBlind ? expected.tagName === actual.tagName : expected.localName === actual.localName,
    ) &&
    holds('NAMESPACE_URI', (expected.namespaceURI ?? '') === (actual.namespaceURI ?? '')) &&
    holds(
      'ELEMENT_NUM_ATTRIBUTES',
      [...given.keys()].every((name) => wanted.has(name)),
    ) &&
    [...wanted].every(([name, value]) =>
      holds(given.has(name) ? 'ATTR_VALUE' : 'ATTR_NAME_LOOKUP', sameText(value, given.get(name))),
    ) &&
    holds('TEXT_VALUE', sameText(text, ownText(actual).trim())) &&
    holds('NODE_TYPE', isIgnored || hasCdata(expected) === hasCdata(actual)) &&
    holds('CHILD_NODELIST_LENGTH', tests.length === children.length) &&
    (ignoresOrder || tests.length !== children.length
      ? canPairUp(tests, children)
      : tests.every((test, index) => test(children[index]!)))
  )
}

export const matchesXPath: PatternCompiler = (operand, _, compileInner) => {
  const expression = operand.isMap ? operand.require('expression') : operand
  const given = (operand.get('xPathNamespaces') ?? operand.parent!.get('xPathNamespaces'))?.entries() ?? []
  const namespaces = Object.fromEntries(given.map((entry) => [entry.name, entry.text()]))
  xpathLanguage()
  const xpath = expression.blame(() => compileXPath(expression.text(), namespaces))
  const find = (value: string | undefined, request: RequestView): string[] | undefined => {
    const document = documentOf(value, request)
    return document && select(xpath, document).map(printNode)
  }
  const hasInner = operand.isMap && operand.keys().some((key) => key !== 'expression' && key !== 'xPathNamespaces')
  if (!hasInner)
    return {
      expected: `something at ${expression.text()}`,
      test: (value, request) => Boolean(find(value, request)?.length),
    }
  const inner = compileInner(operand)
  const read: IndexKey['read'] = ({ request }) => find(request.text, request) ?? []
  return {
    expected: `${inner.expected} at ${expression.text()}`,
    keys: () =>
      inner.only
        ? [{ id: `matchesXPath ${expression.text()} ${JSON.stringify(namespaces)}`, values: inner.only, read }]
        : [],
    // Where nothing is selected nothing passes, not even `absent`.
    test: (value, request) => find(value, request)?.some((text) => inner.test(text, request)) ?? false,
  }
}
