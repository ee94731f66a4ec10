import timers from 'node:timers'
import { unfaked } from '../../engine/real-time'
import { nodeRealm } from './realm'

export const realSetImmediate = unfaked(timers.setImmediate, 'setImmediate')
export const realNextTick = unfaked(nodeRealm.process.nextTick, 'nextTick')

const MOST_ANSWERS_IN_ONE_TURN = 20

const MOST_TURNS_AWAITED = 20

let answers = 0
let steps = 0

function nextTurn(): Promise<void> {
  return new Promise((resolve) => realSetImmediate(resolve))
}

/**
 * Mocks answer without waiting for the event loop, so that a test needs to flush nothing. A loop of requests would
 * then starve every timer, so after a run of answers this gives a turn to wait for.
 */
export function overdueTurn(): Promise<void> | undefined {
  if (answers++ === 0) realSetImmediate(() => (answers = 0))
  return answers > MOST_ANSWERS_IN_ONE_TURN ? nextTurn() : undefined
}

/** Says that a request has got a step further, and that it may take another in the next turn. */
export function noteProgress(): void {
  steps++
}

/** Waits for a turn of the event loop in which no request gets any further. */
export async function quietTurn(): Promise<void> {
  for (let turn = 0, before = -1; before !== steps && turn < MOST_TURNS_AWAITED; turn++) {
    before = steps
    await nextTurn()
    // What set out just before us is a turn behind.
    if (turn === 0) await nextTurn()
  }
}
