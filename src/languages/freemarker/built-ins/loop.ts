import type { Loop } from '../environment'
import type { Value } from '../values'

export const LOOP_BUILT_INS: Record<string, (loop: Loop, args: Value[]) => Value> = {
  index: ({ index }) => BigInt(index),
  counter: ({ index }) => BigInt(index + 1),
  has_next: ({ hasNext }) => hasNext,
  is_first: ({ index }) => index === 0,
  is_last: ({ hasNext }) => !hasNext,
  is_odd_item: ({ index }) => index % 2 === 0,
  is_even_item: ({ index }) => index % 2 === 1,
  item_parity: ({ index }) => (index % 2 === 0 ? 'odd' : 'even'),
  item_parity_cap: ({ index }) => (index % 2 === 0 ? 'Odd' : 'Even'),
  item_cycle: ({ index }, args) => args[index % args.length] ?? null,
}
