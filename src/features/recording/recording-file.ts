import { createHash } from 'node:crypto'
import { rmSync } from 'node:fs'
import { dirname, join } from 'pathe'
import { decodeText } from '../../basics/text'
import { diskFiles } from '../../disk/disk-files'
import { privateFolder } from '../../disk/private-folder'
import { RecordedMappings } from './recorded-mappings'
import type { BodyFiles } from './body-files'
import { withFileLock } from './file-lock'
import { Ledger, type Line } from './ledger'
import { MappingList } from './mapping-list'
import { SafeWrites, stampOf } from './safe-writes'
import type { Call } from './variants'

const LARGEST_REWRITTEN_WHOLE = 65_536

/** A recording on disk, to which several processes add. Each follows the others' calls, and so need not read it again. */
export class RecordingFile {
  readonly #ledger: Ledger
  readonly #writes: SafeWrites
  #mappings?: RecordedMappings
  #stamp = ''
  /** Whether the file holds the very bytes that the list would print. */
  #isAsPrinted = false

  constructor(readonly path: string) {
    const scratch = join(privateFolder(), `recording-${createHash('sha1').update(path).digest('hex')}`)
    this.#ledger = new Ledger(`${scratch}.calls`)
    this.#writes = new SafeWrites(path, scratch)
  }

  get hasCalls(): boolean {
    return !this.#ledger.isEmpty
  }

  whileUnchanged<T>(work: () => T): T {
    return withFileLock(this.path, () => {
      this.#writes.repair()
      return work()
    })
  }

  /** Runs `work` on the file as it is now. Only there may it be changed. */
  edit<T>(work: (mappings: RecordedMappings) => T): T {
    return this.whileUnchanged(() => {
      try {
        const isCurrent = this.#mappings && this.#ledger.news()?.every((line) => this.#follow(line))
        return work(isCurrent && this.#stamp === stampOf(this.path) ? this.#mappings! : this.#read())
      } catch (error) {
        this.#mappings = undefined
        throw error
      }
    })
  }

  /** Says whether mappings can be had that replay it along with the earlier calls. */
  add(call: Call, files: BodyFiles): boolean {
    const before = this.#stamp
    if (!this.#arrange(call)) return false
    this.#write([files])
    this.#ledger.append({ call, before, after: this.#stamp })
    return true
  }

  /** Writes calls anew, and leaves nothing of how they were. One that no longer fits the others is dropped. */
  revise(revisions: readonly { old: Call; oldFiles: BodyFiles; call: Call; files: BodyFiles }[]): boolean {
    const mappings = this.#mappings!
    const present = revisions.filter(({ old }) => mappings.callsOf(old.identity).some(({ id }) => id === old.id))
    const ids = new Set(present.map(({ old }) => old.id))
    for (const identity of new Set(present.map(({ old }) => old.identity))) {
      const others = mappings.callsOf(identity).filter(({ id }) => !ids.has(id))
      if (!mappings.set(identity, others)) mappings.set(identity, [])
    }
    const fit = present.filter(({ call }) => this.#arrange(call))
    this.#write(fit.map(({ files }) => files))
    this.#ledger.rewrite(mappings.calls)
    // A mapping of another process or of the user may name the same body, and would not load without the file.
    const text = mappings.list.print()
    for (const { oldFiles } of present)
      for (const reference of oldFiles.contents.keys())
        if (!text.includes(reference)) rmSync(join(dirname(this.path), reference), { force: true })
    return fit.length === present.length
  }

  #arrange(call: Call): boolean {
    return this.#mappings!.add(call)
  }

  #follow({ call, before, after = '' }: Line): boolean {
    if (before !== this.#stamp || !this.#arrange(call)) return false
    // The other process may have laid the file out a little otherwise.
    if (this.#mappings!.takeChange() && !this.#isAsPrinted) return false
    this.#stamp = after
    return true
  }

  #read(): RecordedMappings {
    const { path } = this
    this.#writes.sweep()
    this.#stamp = stampOf(path)
    const bytes = this.#stamp ? diskFiles.read(path) : new Uint8Array()
    const list = new MappingList(decodeText(bytes) || (/\.json$/i.test(path) ? '{ "mapping": [] }\n' : ''))
    this.#isAsPrinted = Buffer.from(list.print()).equals(bytes)
    const calls = this.#ledger.all().map(({ call }) => call)
    const mappings = (this.#mappings = new RecordedMappings(list, calls))
    if (mappings.calls.length < calls.length) this.#ledger.rewrite(mappings.calls)
    return mappings
  }

  #write(bodies: readonly BodyFiles[]): void {
    for (const [reference, bytes] of bodies.flatMap(({ contents }) => [...contents])) {
      const target = join(dirname(this.path), reference)
      if (!diskFiles.kind(target)) this.#writes.whole(bytes, target)
    }
    const { list } = this.#mappings!
    const change = this.#mappings!.takeChange()
    if (!change) return
    const ending = this.#isAsPrinted && diskFiles.size(this.path) > LARGEST_REWRITTEN_WHOLE && endingOf(change)
    if (ending) this.#writes.ending(...ending)
    else this.#writes.whole(list.print())
    this.#isAsPrinted = true
    this.#stamp = stampOf(this.path)
  }
}

/** The change, if it only adds text in front of the last few characters. */
function endingOf({ before, after }: { before?: string; after: string }): [string, string] | undefined {
  if (before === undefined || after.length <= before.length) return undefined
  // From the start of a line, so that no character is cut in two.
  const kept = before.lastIndexOf('\n', Math.max(0, before.length - 16)) + 1
  const isNearEnd = before.length - kept < 4096 && after.startsWith(before.slice(0, kept))
  return isNearEnd ? [before.slice(kept), after.slice(kept)] : undefined
}
