import { dirname } from 'pathe'
import { isRecord, own } from '../../basics/json'
import { percentDecode } from '../../basics/text'
import type { Document } from '../../load/document'
import { Field } from '../../load/field'
import { cached } from '../../load/parse-cache'
import type { ProjectFiles } from '../../load/project-files'

type Node = Record<string, unknown>

export const FILES = 'x-mockweave-files'
const NOWHERE = 'https://document.invalid/'
const NOT_A_PLAIN_POINTER = /\$ref["']?\s*:\s*["']?[^#"'\s]|\$(id|anchor|dynamicAnchor)["']?\s*:/

export function needsRewriting(document: Document): boolean {
  return cached(
    document.cache,
    'references',
    () => document.text === undefined || NOT_A_PLAIN_POINTER.test(document.text),
  )
}

/** Whether a rewritten reference leads into another file. */
export function isInOtherFile(reference: string): boolean {
  return reference.startsWith(`#/${FILES}/`)
}

/** Whether a rewritten reference names a file, and no place in it. */
export function isWholeFile(reference: string): boolean {
  return reference.replace(/\d+$/, '') === `#/${FILES}/`
}

export function atPointer(root: unknown, pointer: string): unknown {
  return pointer
    .split('/')
    .slice(1)
    .map((key) => percentDecode(key).replaceAll('~1', '/').replaceAll('~0', '~'))
    .reduce((parent, key) => (typeof parent === 'object' && parent ? own(parent as Node, key) : undefined), root)
}

/** Makes every reference that can be followed a pointer into `root`, and copies there the files that they name. */
export function rewriteReferences(root: Node, { path: home, folder }: Document, files: ProjectFiles): void {
  const taken: unknown[] = []
  const known = new Map<string | undefined, { prefix: string; anchors: Map<string, string> }>()
  const takeIn = (content: unknown, path: string | undefined, from: string, prefix: string): void => {
    const { references, anchors } = resolveWithin(content)
    known.set(path, { prefix, anchors })
    for (const node of references) {
      const [file = '', fragment = ''] = String(node.$ref).split('#')
      const target =
        file === '' ? path : /^\w+:\/\//.test(file) ? null : (files.find(percentDecode(file), [from], 'file') ?? null)
      // One that names no file may be part of an example. It is an error if it is ever followed.
      if (target === null) continue
      if (!known.has(target)) {
        const other = new Field(files.document(target!)).json()
        takeIn(other, target, dirname(target!), `#/${FILES}/${taken.push(other) - 1}`)
      }
      const place = known.get(target)!
      const pointer = /^($|\/)/.test(fragment) ? fragment : place.anchors.get(fragment)
      if (pointer !== undefined) node.$ref = place.prefix + pointer
    }
  }
  takeIn(root, home, folder, '#')
  root[FILES] = taken
}

/** The references of a discriminator, each behind a `$ref` through which it can be rewritten like any other. */
function linksOf(discriminator: unknown, content: unknown): Node[] {
  if (!isRecord(discriminator)) return []
  const mapping = isRecord(discriminator.mapping) ? discriminator.mapping : {}
  const places = Object.keys(mapping).map((key): [Node, string] => [mapping, key])
  // In a file that is meant to be bundled, a pointer often leads into the root document.
  const isLink = (text: string): boolean =>
    text.startsWith('#/') ? atPointer(content, text) !== undefined : /[#/]|\.(json|ya?ml)$/.test(text)
  return [...places, [discriminator, 'defaultMapping'] as const]
    .filter(([owner, key]) => isLink(String(owner[key])))
    .map(([owner, key]) => ({
      get $ref(): unknown {
        return owner[key]
      },
      set $ref(reference: unknown) {
        owner[key] = reference
      },
    }))
}

/** Turns the references of one file that lead by `$id` or `$anchor` into pointers. */
function resolveWithin(content: unknown): { references: Node[]; anchors: Map<string, string> } {
  const [places, anchors] = [new Map<string, string>(), new Map<string, string>()]
  const bases = new Map<Node, string>()
  const visit = (value: unknown, pointer: string, outer: string): void => {
    if (typeof value !== 'object' || value === null) return
    const node = value as Node
    const id = pointer === '' ? (node.$id ?? node.$self) : node.$id
    const base = typeof id === 'string' && URL.canParse(id, outer) ? new URL(id, outer).href.split('#', 1)[0]! : outer
    if (!places.has(base)) places.set(base, pointer)
    for (const name of [node.$anchor, node.$dynamicAnchor].filter((each) => typeof each === 'string')) {
      places.set(`${base}#${name}`, pointer)
      if (!anchors.has(name)) anchors.set(name, pointer)
    }
    if (typeof node.$dynamicRef === 'string') node.$ref ??= node.$dynamicRef
    if (typeof node.$ref === 'string') bases.set(node, base)
    for (const link of linksOf(node.discriminator, content)) bases.set(link, base)
    for (const [key, child] of Object.entries(node))
      if (typeof child === 'object')
        visit(child, `${pointer}/${key.replaceAll('~', '~0').replaceAll('/', '~1').replaceAll('%', '%25')}`, base)
  }
  visit(content, '', NOWHERE)

  for (const [node, base] of places.size > 1 || !places.has(NOWHERE) ? bases : []) {
    const reference = String(node.$ref)
    if (!URL.canParse(reference, base)) continue
    const { href, hash } = new URL(reference, base)
    const resource = places.get(href.split('#', 1)[0]!)
    const pointer =
      places.get(href) ?? (resource !== undefined && /^($|#\/)/.test(hash) ? resource + hash.slice(1) : undefined)
    // Under an `$id`, many documents still mean the root by `#/components`.
    if (pointer !== undefined && atPointer(content, pointer) !== undefined) node.$ref = `#${pointer}`
  }
  return { references: [...bases.keys()], anchors }
}
