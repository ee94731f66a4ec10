import { styleText } from 'node:util'
import { messageOf } from '../basics/errors'

export const FAILED = 1
export const MISUSED = 2

/** Colours text only on a terminal, and not under NO_COLOR. */
export function paint(
  colour: 'red' | 'yellow' | 'green' | 'dim',
  text: string,
  stream: NodeJS.WriteStream = process.stdout,
): string {
  return stream.isTTY && stream.hasColors() ? styleText(colour, text, { validateStream: false }) : text
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : /(ch|s)$/.test(noun) ? 'es' : 's'}`
}

/** A command that keeps running has no test to fail, so it prints each failure at once. */
export function printFailure(failure: Error): void {
  console.error(`${paint('yellow', messageOf(failure), process.stderr)}\n`)
}
