import { parseTree, printParseErrorCode, visit, type Node } from 'jsonc-parser'
import { isRecord, numberOf, setOwn } from '../basics/json'
import { LimitError, type Limits } from '../basics/limits'
import { positionFinder } from '../basics/position'
import { DocumentSyntaxError, keepOrder, scalarAsTyped, type Locate } from './document'

const OPTIONS = { allowTrailingComma: true, allowEmptyContent: true }

/** Reads JSON with comments and trailing commas. */
export function parse(text: string, limits: Limits, takesDuplicates?: boolean): unknown {
  const root: unknown[] = []
  const open: (unknown[] | Record<string, unknown>)[] = [root]
  const keyLists: string[][] = []
  let key = ''

  const fail = (offset: number, message: string, suggestion?: string): never => {
    throw new DocumentSyntaxError([{ message, position: positionFinder(text)(offset), suggestion }])
  }
  const add = (value: unknown): void => {
    const parent = open.at(-1)!
    if (Array.isArray(parent)) parent.push(value)
    else setOwn(parent, key, value)
  }
  const begin = (container: unknown[] | Record<string, unknown>, offset: number): void => {
    if (open.length > limits.nesting) fail(offset, new LimitError('The nesting', limits, 'nesting').message)
    add(container)
    open.push(container)
  }

  visit(
    text,
    {
      onObjectBegin: (offset) => {
        begin({}, offset)
        keyLists.push([])
      },
      onArrayBegin: (offset) => begin([], offset),
      onObjectEnd: () => keepOrder(open.pop() as Record<string, unknown>, keyLists.pop()!),
      onArrayEnd: () => void open.pop(),
      onObjectProperty: (name, offset) => {
        const parent = open.at(-1)
        key = name
        if (!isRecord(parent) || !Object.hasOwn(parent, name)) keyLists.at(-1)!.push(name)
        else if (!takesDuplicates) fail(offset, `Duplicate key "${name}"`, 'Remove or rename one of the two.')
      },
      onLiteralValue: (value: unknown, offset, length) => {
        const source = typeof value === 'number' && text.slice(offset, offset + length)
        add(source ? scalarAsTyped(source, numberOf(source)) : value)
      },
      onError: (code, offset) =>
        fail(
          offset,
          `Invalid JSON:${printParseErrorCode(code).replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)}`,
        ),
    },
    OPTIONS,
  )
  return root[0] ?? null
}

export function locator(text: string): Locate {
  const tree = parseTree(text, undefined, OPTIONS)
  const positionAt = positionFinder(text)
  return (path, part) => {
    let node = tree
    for (const step of path) {
      const child = childOf(node, step)
      if (!child) break
      node = child
    }
    const target = part === 'key' && node?.parent?.type === 'property' ? node.parent : node
    return positionAt(target?.offset ?? 0)
  }
}

function childOf(node: Node | undefined, step: string | number): Node | undefined {
  if (node?.type === 'array') return node.children?.[Number(step)]
  return node?.children?.findLast((property) => property.children?.[0]?.value === step)?.children?.[1]
}
