import { isJsonObject, jsonText } from '../../basics/json'
import { printable } from '../../basics/text'
import type { BodyFiles } from './body-files'
import type { Call } from './variants'

const NAMES_SHOWN = 12

/** What a recorder has written and left out, in a few lines at its end. */
export class Summary {
  #requests = 0
  readonly #files = new Set<string>()
  readonly #withOtherHeaders = new Set<string>()

  constructor(
    private readonly name: string,
    private readonly redacted: ReadonlySet<string>,
  ) {}

  count(files: BodyFiles): void {
    this.#requests++
    for (const reference of files.contents.keys()) this.#files.add(reference)
  }

  noteOtherHeaders({ pattern }: Call): void {
    this.#withOtherHeaders.add(isJsonObject(pattern) ? `${pattern.method} ${pattern.path}` : jsonText(pattern))
  }

  print(): void {
    if (this.#requests === 0) return
    const requests = `${this.#requests} request${this.#requests === 1 ? '' : 's'}`
    const bodies = this.#files.size > 0 ? `, with ${this.#files.size} of the bodies in files` : ''
    const lines = [
      `mockweave: Recorded ${requests} in ${this.name}${bodies}. ${describeRedacted(this.redacted)}`,
      ...[...this.#withOtherHeaders].map(
        (request) => `  ${request} got the same answer with other headers. The first are replayed.`,
      ),
    ]
    // Not through `console`, which Jest takes away once a file's tests are over.
    process.stderr.write(printable(`${lines.join('\n')}\n`))
    this.#requests = 0
  }
}

export function describeRedacted(names: ReadonlySet<string>): string {
  const more = names.size > NAMES_SHOWN ? ` and ${names.size - NAMES_SHOWN} more` : ''
  return names.size === 0 ? 'No secret was found.' : `Redacted: ${[...names].slice(0, NAMES_SHOWN).join(', ')}${more}.`
}
