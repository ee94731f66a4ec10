import { positionFinder } from '../../basics/position'
import { javaTrim } from '../java/value'
import { bodiesOf, type Element } from './syntax'

/** An element with nothing inside it, and where it stands. */
interface Leaf {
  element: Element
  firstLine: number
  lastLine: number
  startsLine: boolean
  /** Blank text between directives that print nothing, which goes whole. */
  isIgnorable: boolean
  /** The macro or captured assignment around it. Text outside does not look into one. */
  owner?: Element
}

const FIRST_LINE = /^[^\r\n]*(?:\r\n?|\n)/

const isBlank = (text: string): boolean => javaTrim(text) === ''
const lastLineStart = (text: string): number => Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\r')) + 1

/** Applies `<#t>` and its kin and, if `strips`, removes the indentation and line break of lines that hold only tags. */
export function stripWhitespace(root: Element[], source: string, strips: boolean): void {
  const leaves = findLeaves(root, source, strips)
  for (const [index, leaf] of leaves.entries()) {
    const { element } = leaf
    if (element.kind !== 'text') continue
    const before = sameLine(leaves, index, -1)
    const after = sameLine(leaves, index, 1)
    const trimsBefore = before.flatMap(({ element: other }) => (other.kind === 'trim' ? [other] : []))
    const trimsAfter = after.flatMap(({ element: other }) => (other.kind === 'trim' ? [other] : []))

    let { text } = element
    const lineStart = lastLineStart(text)
    if (trimsAfter.some(({ left }) => left) && (lineStart > 0 || leaf.startsLine))
      text = text.slice(0, lineStart) + text.slice(lineStart).trimStart()
    if (trimsBefore.some(({ right }) => right)) text = text.replace(FIRST_LINE, (line) => line.trimEnd())

    // FreeMarker never strips the text that opens a template.
    if (strips && element !== root[0]) {
      const tail = lastLineStart(text)
      const head = FIRST_LINE.exec(text)?.[0] ?? ''
      const keepsTail =
        trimsAfter.some(({ left, right }) => left || !right) || after.some((other) => prints(other, 'start'))
      const keepsHead =
        trimsBefore.some(({ left, right }) => right || !left) || before.some((other) => prints(other, 'end'))
      const end = !keepsTail && (tail > 0 || leaf.startsLine) && isBlank(text.slice(tail)) ? tail : text.length
      text = text.slice(!keepsHead && isBlank(head) ? head.length : 0, end)
    }
    element.text = text
  }
  for (const { element, isIgnorable } of leaves) if (isIgnorable && element.kind === 'text') element.text = ''
}

function findLeaves(root: Element[], source: string, strips: boolean): Leaf[] {
  const positionAt = positionFinder(source)
  const leaves: Leaf[] = []
  const visit = (body: Element[], owner?: Element): void => {
    const isSilent = (sibling: Element | undefined): boolean =>
      sibling ? /^(define|assign|setting|comment)$/.test(sibling.kind) : body === root
    for (const [index, element] of body.entries()) {
      const bodies = bodiesOf(element).filter((inner) => inner.length > 0)
      for (const inner of bodies)
        visit(inner, element.kind === 'define' || element.kind === 'capture' ? element : owner)
      if (bodies.length > 0) continue
      const { line, column } = positionAt(element.at)
      const isIgnorable =
        strips &&
        element.kind === 'text' &&
        isBlank(element.text) &&
        isSilent(body[index - 1]) &&
        isSilent(body[index + 1])
      leaves.push({
        element,
        firstLine: line,
        lastLine: positionAt(element.end - 1).line,
        startsLine: column === 1,
        isIgnorable,
        owner,
      })
    }
  }
  visit(root)
  return leaves
}

/** The leaves that share a line with one end of a text, up to the first that prints. */
function sameLine(leaves: readonly Leaf[], index: number, direction: 1 | -1): Leaf[] {
  const leaf = leaves[index]!
  const { element } = leaf
  // Only a text that starts a line, or holds a line break, can lose anything.
  if (element.kind === 'text' && !leaf.startsLine && !/[\r\n]/.test(element.text)) return []
  const found: Leaf[] = []
  for (let other = leaves[(index += direction)]; other; other = leaves[(index += direction)]) {
    if (direction === 1 ? other.firstLine !== leaf.lastLine : other.lastLine !== leaf.firstLine) break
    if (other.owner === undefined || other.owner === leaf.owner) found.push(other)
  }
  return found
}

/** Whether a leaf puts anything on the line that its given side is on. */
function prints({ element, isIgnorable }: Leaf, side: 'start' | 'end'): boolean {
  if (element.kind !== 'text') return element.kind === 'print'
  const { text } = element
  if (isIgnorable || text === '') return false
  if (!/[\r\n]/.test(text)) return true
  return !isBlank(side === 'start' ? FIRST_LINE.exec(text)![0] : text.slice(lastLineStart(text)))
}
