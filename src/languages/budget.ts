import { LimitError, type Limits } from '../basics/limits'

/** What one rendering of a template may spend. A request can set a loop's count, so every engine draws on one. */
export class Budget {
  #loops = 0
  #output = 0

  constructor(readonly limits: Limits) {}

  loop(rounds: number = 1): void {
    this.#loops += rounds
    this.allowLoops(this.#loops)
  }

  /** Refuses a loop of this length before it starts. */
  allowLoops(rounds: number): void {
    if (rounds > this.limits.templateLoops)
      throw new LimitError('The looping in the template', this.limits, 'templateLoops')
  }

  /** Counts `text` as written, and returns it. */
  write(text: string): string {
    this.spend(text.length)
    return text
  }

  spend(characters: number): void {
    this.#output += characters
    this.allow(this.#output)
  }

  /** Refuses a text of this length before it is built. */
  allow(length: number): void {
    if (length > this.limits.templateOutput)
      throw new LimitError('The output of the template', this.limits, 'templateOutput')
  }
}
