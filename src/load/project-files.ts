import { basename, dirname, extname, isAbsolute, join, normalize, relative } from 'pathe'
import { resolve } from '../basics/resolve-path'
import { MockFileError } from '../basics/errors'
import { LimitError, type Limits } from '../basics/limits'
import { positionFinder } from '../basics/position'
import { nearest } from '../basics/suggest'
import { decodeText, decodeUtf8 } from '../basics/text'
import type { Document } from './document'
import { problemAt, type Field } from './field'
import type { FileSystem } from './file-system'
import { outlineOf, type Outline } from './outline'
import type { DocumentCache, ParseCache } from './parse-cache'
import type { Problems } from './problems'
import { readDocument, readLoosely, readOutlined, type TextFile } from './read-document'

export interface ServedFile {
  path: string
  bytes: Uint8Array
}

// How another script, or UTF-8 with a damaged byte, looks in Windows-1252. Western text has no such runs.
const GARBLED = /(?!(.)\1{3})[¡-ÿ]{4}|(?:[‚ƒ].){3}|Ã[¡-¿]/

const WORTH_OUTLINING = 500_000

interface Reading {
  /** Reads a syntax other than YAML and JSON, if the file is in one. */
  readOther?(file: TextFile): Document | undefined
  /** Faulty JSON is read as WireMock reads it, and taken with a warning, if this says so of the result. */
  mayBeLoose?(document: Document): boolean
}

/** The files of one load: finds references, holds the size limit and decodes text. */
export class ProjectFiles {
  readonly #readWatchers: ((path: string) => void)[] = []

  constructor(
    readonly system: FileSystem,
    readonly root: string,
    private readonly limits: Limits,
    private readonly problems: Problems,
    private readonly cache?: ParseCache,
  ) {}

  nameOf(path: string): string {
    const name = relative(this.root, path)
    return name.startsWith('../') ? path : name || '.'
  }

  /** The first of `folders` under which `reference` exists. */
  find(reference: string, folders: readonly string[], kind?: 'file' | 'folder'): string | undefined {
    return folders
      .map((folder) => resolve(folder, reference))
      .find((path) => (kind ? this.system.kind(path) === kind : this.system.kind(path) !== undefined))
  }

  /** The file that `field` names, beside its own document unless `folders` say otherwise. */
  referencedBy(
    field: Field,
    reference: string = field.text(),
    folders: readonly string[] = [field.document.folder],
  ): string {
    return (
      this.find(reference, folders, 'file') ??
      field.fail(`File not found: ${reference}`, this.hintFor(reference, folders))
    )
  }

  hintFor(reference: string, folders: readonly string[]): string {
    const tried = [...new Set(folders.map((folder) => resolve(folder, reference)))]
    for (const path of tried) {
      const siblings = this.system.kind(dirname(path)) === 'folder' ? this.system.list(dirname(path)) : []
      const meant = nearest(basename(path), siblings)
      if (meant && meant !== basename(path)) return `Did you mean "${join(dirname(reference), meant)}"?`
    }
    return `Looked for ${tried.map((path) => this.nameOf(path)).join(' and ')}.`
  }

  /** Tells `watcher` of each file that is read while `work` runs. */
  watchReads<T>(watcher: (path: string) => void, work: () => T): T {
    this.#readWatchers.push(watcher)
    try {
      return work()
    } finally {
      this.#readWatchers.pop()
    }
  }

  bytes(path: string): Uint8Array {
    for (const watcher of this.#readWatchers) watcher(path)
    if (this.system.size(path) <= this.limits.fileBytes) return this.system.read(path)
    const { message } = new LimitError('The size of the file', this.limits, 'fileBytes')
    throw new MockFileError([{ file: this.nameOf(path), message }])
  }

  text(path: string, bytes: Uint8Array = this.bytes(path)): TextFile {
    const name = this.nameOf(path)
    let isGuessed = false
    const text = decodeText(bytes, undefined, () => (isGuessed = true))
    if (isGuessed) this.#checkGuess(name, text)
    return { name, path, text }
  }

  #checkGuess(name: string, text: string): void {
    const garbled = text.search(GARBLED)
    if (garbled !== -1) {
      const message = 'The file is not valid UTF-8, and does not read as Windows-1252 either'
      const position = positionFinder(text)(garbled)
      throw new MockFileError([problemAt({ name, text }, position, { message, suggestion: 'Save it as UTF-8.' })])
    }
    this.problems.warn(() => ({
      file: name,
      message: 'The file is not UTF-8, and was read as Windows-1252',
      suggestion: 'If it is in another code page, save it as UTF-8.',
    }))
  }

  document(path: string, { readOther, mayBeLoose }: Reading = {}): Document {
    const bytes = this.bytes(path)
    const documentCache = this.cache?.(bytes, extname(path))
    const topic = bytes.length >= WORTH_OUTLINING && `outline ${this.limits.nesting}`
    const outline = topic && documentCache?.read(topic)
    if (outline) return readOutlined(this.nameOf(path), path, bytes, outline.data as Outline, documentCache!)
    const file = this.text(path, bytes)
    const document = readOther?.(file) ?? this.#parse(file, documentCache, mayBeLoose)
    if (topic && documentCache && document.isPlain && decodeUtf8(bytes) === file.text)
      documentCache.write(topic, outlineOf(bytes))
    return document
  }

  #parse(read: TextFile, documentCache: DocumentCache | undefined, mayBeLoose: Reading['mayBeLoose']): Document {
    try {
      return readDocument(read, this.limits, documentCache)
    } catch (error) {
      const loose =
        error instanceof MockFileError && /\.json$/i.test(read.path) && mayBeLoose && readLoosely(read, this.limits)
      if (!loose || !mayBeLoose(loose)) throw error
      const [problem] = error.problems
      this.problems.warn(() => ({ ...problem!, message: `${problem!.message}, which WireMock lets pass` }))
      return loose
    }
  }

  /** The files under `folder` at any depth, in order of name. Hidden ones and `node_modules` are left out. */
  walk(folder: string, parents: readonly string[] = []): string[] {
    const real = this.system.realPath(folder)
    if (parents.includes(real)) return []
    return this.system
      .list(folder)
      .filter((name) => !name.startsWith('.') && name !== 'node_modules')
      .sort()
      .map((name) => join(folder, name))
      .flatMap((path) => {
        const kind = this.system.kind(path)
        return kind === 'folder' ? this.walk(path, [...parents, real]) : kind ? [path] : []
      })
  }

  /** Returns a reader for paths that come from requests. No dots, backslashes or links take it out of `folder`. */
  serve(folder: string): (untrustedPath: string) => ServedFile | undefined {
    const { system } = this
    system.willServe?.(folder)
    const isInside = (parent: string, path: string): boolean => {
      const step = relative(parent, path)
      return step !== '..' && !step.startsWith('../') && !isAbsolute(step)
    }
    return (untrustedPath) => {
      const path = normalize(`${folder}/${untrustedPath}`)
      if (path.includes('\0') || !isInside(folder, path) || system.kind(path) !== 'file') return undefined
      return isInside(system.realPath(folder), system.realPath(path)) ? { path, bytes: this.bytes(path) } : undefined
    }
  }
}
