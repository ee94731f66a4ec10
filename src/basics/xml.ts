import { DOMParser, type Document, type Element, type Node } from '@xmldom/xmldom'
import { positionFinder, type Position } from './position'

export type { Document as XmlDocument, Element as XmlElement, Node as XmlNode }

export class XmlError extends Error {
  constructor(
    message: string,
    readonly position: Position,
  ) {
    super(message)
  }
}

interface Reporter {
  locator?: { lineNumber?: number; columnNumber?: number }
}

/** Parses strictly. Entities that a document declares are never expanded or fetched: using one is an error. */
export function parseXml(text: string, nesting: number): Document {
  let failure: XmlError | undefined
  const onError = (_level: string, message: string, { locator }: Reporter): void => {
    if (message.startsWith('Unicode replacement character')) return
    const cause = message.replace(
      /^entity not found:(.*)/,
      'the entity $1 is not expanded: write its text in its place',
    )
    failure ??= new XmlError(cause, { line: locator?.lineNumber || 1, column: locator?.columnNumber || 1 })
    throw failure
  }
  refuseDeepXml(text, nesting)
  try {
    // The default follows XML 1.1, which would also turn U+0085 and U+2028 into line feeds.
    const normalizeLineEndings = (source: string): string => source.replace(/\r\n?/g, '\n')
    return new DOMParser({ onError, normalizeLineEndings }).parseFromString(text, 'text/xml')
  } catch (error) {
    throw failure ?? error
  }
}

function refuseDeepXml(text: string, nesting: number): void {
  let depth = 0
  for (const { 1: closing, 2: rest, index } of text.matchAll(
    /<!\[CDATA\[[^]*?(?:\]\]>|$)|<!--[^]*?(?:-->|$)|<(\/?)([^!?<>][^<>]*)>/g,
  )) {
    if (rest === undefined || rest.endsWith('/')) continue
    depth += closing ? -1 : 1
    if (depth > nesting)
      throw new XmlError(
        `elements nest deeper than ${nesting} (the option limits.nesting raises it)`,
        positionFinder(text)(index),
      )
  }
}

export function tryParseXml(text: string, nesting: number): Document | undefined {
  if (!/^\s*</.test(text)) return undefined
  try {
    return parseXml(text.trimStart(), nesting)
  } catch {
    return undefined
  }
}

export function childElements(parent: Node): Element[] {
  return [...parent.childNodes].filter((child): child is Element => child.nodeType === child.ELEMENT_NODE)
}

/** The text and CDATA directly inside an element. */
export function ownText(element: Element): string {
  return [...element.childNodes]
    .filter((child) => child.nodeType === child.TEXT_NODE || child.nodeType === child.CDATA_SECTION_NODE)
    .map((child) => child.nodeValue)
    .join('')
}
