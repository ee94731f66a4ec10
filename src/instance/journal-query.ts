import type { Check } from '../engine/check'
import type { Exchange } from '../engine/exchange'
import type { Journal } from '../engine/journal'
import { byCloseness, compare, comparisonLines, type Comparison } from '../engine/near-miss'
import { wait } from '../engine/real-time'
import { maskSecrets } from '../engine/secrets/mask'

const REQUESTS_SHOWN = 3

/** A request pattern, applied to a journal. */
export class JournalQuery {
  constructor(
    private readonly pattern: { label: string; alternatives: readonly (readonly Check[])[] },
    private readonly journal: Journal,
  ) {}

  matches(): Exchange[] {
    return this.journal.entries.filter((exchange) => this.test(exchange))
  }

  /** The first match, already seen or still to come. */
  next(timeout: number = Infinity): Promise<Exchange> {
    const seen = this.matches().find((exchange) => exchange.isDecided)
    if (seen) return Promise.resolve(seen)
    return new Promise((resolve, reject) => {
      const found = new AbortController()
      const unsubscribe = this.journal.subscribe((exchange) => {
        try {
          if (!this.test(exchange)) return
          resolve(exchange)
        } catch (error) {
          // A predicate of the pattern has thrown, which is no fault of the request.
          reject(error)
        }
        found.abort()
      })
      void wait(timeout, [found.signal]).then(() => {
        unsubscribe()
        if (!found.signal.aborted)
          reject(
            new Error(
              `No request matched ${this.#label} within ${timeout} ms\n\n${sectionsOf(this.closest(), overflowNote(this.journal))}`,
            ),
          )
      })
    })
  }

  /** The result of `toHaveReceived`. */
  verdict(times: number | undefined): { pass: boolean; message(): string } {
    const matches = this.matches()
    const pass = times === undefined ? matches.length > 0 : matches.length === times
    const message = (): string => {
      const wanted =
        times === undefined
          ? pass
            ? 'no request'
            : 'a request'
          : `${pass ? 'other than ' : ''}${requestsCounted(times)}`
      const isShort = !pass && matches.length < (times ?? 1)
      return sectionsOf(
        `Expected ${wanted} matching ${this.#label}, but received ${matches.length || 'none'}`,
        requestList(matches),
        isShort && this.closest(),
        overflowNote(this.journal),
      )
    }
    // Only "at least one" stays true whatever has been dropped. A passing assertion shows no message.
    if (times !== undefined || !pass)
      warnOfOverflow(this.journal, `The count of ${this.pattern.label.split('?', 1)[0]} may be too low.`)
    return { pass, message }
  }

  test(exchange: Exchange): boolean {
    const passes = this.pattern.alternatives.some((checks) => checks.every((check) => check.test(exchange)))
    exchange.request.release()
    return passes
  }

  get #label(): string {
    return maskSecrets(this.pattern.label, this.journal.entries.slice(-10))
  }

  /** The requests that came nearest to matching, and what is wrong with each. */
  closest(): string {
    const { entries } = this.journal
    if (entries.length === 0)
      return 'No requests were received at all. If the code sends one later, await mocks.waitForRequest(...) first.'
    const comparisonOf = (exchange: Exchange): Comparison => {
      const comparisons = this.pattern.alternatives.map((checks) => compare(checks, exchange))
      exchange.request.release()
      return comparisons.sort(byCloseness)[0]!
    }
    return entries
      .map((exchange) => ({ exchange, comparison: comparisonOf(exchange) }))
      .filter(({ comparison }) => comparison.mismatches.length > 0)
      .sort((a, b) => byCloseness(a.comparison, b.comparison))
      .slice(0, REQUESTS_SHOWN)
      .map(({ exchange, comparison }, rank) =>
        maskSecrets(
          [`${rank === 0 ? 'Closest' : 'Then'}: ${requestLine(exchange)}`, ...comparisonLines(comparison)].join('\n'),
          [exchange],
        ),
      )
      .join('\n\n')
  }
}

const sectionsOf = (...sections: (string | false)[]): string => sections.filter(Boolean).join('\n\n')

function overflowNote({ dropped, capacity }: Journal): string | false {
  return (
    dropped > 0 &&
    `The journal has overflowed: it holds the last ${capacity} of ${capacity + dropped} requests. Raise the option limits.journalEntries.`
  )
}

const warnedOf = new WeakSet<Journal>()

export function warnOfOverflow(journal: Journal, consequence: string): void {
  if (journal.dropped === 0 || warnedOf.has(journal)) return
  warnedOf.add(journal)
  console.warn(`mockweave: ${consequence} ${overflowNote(journal)}`)
}

export function requestsCounted(count: number): string {
  return `${count} request${count === 1 ? '' : 's'}`
}

/** The first few, a line each. */
export function requestList(exchanges: readonly Exchange[]): string {
  return exchanges
    .slice(0, 10)
    .map((exchange) => maskSecrets(`  ${requestLine(exchange)}`, [exchange]))
    .join('\n')
}

function requestLine({ request }: Exchange): string {
  return `${request.method} ${request.href}`
}
