/** Whether each test can have an item of its own: a bipartite matching, by augmenting paths. */
export function canPairUp<Item>(tests: readonly ((item: Item) => boolean)[], items: readonly Item[]): boolean {
  const fitting = tests.map((test) => items.flatMap((item, index) => (test(item) ? [index] : [])))
  const takenBy = new Map<number, number>()
  const place = (test: number, tried: Set<number>): boolean =>
    fitting[test]!.some((item) => {
      if (tried.has(item)) return false
      tried.add(item)
      return (!takenBy.has(item) || place(takenBy.get(item)!, tried)) && Boolean(takenBy.set(item, test))
    })
  return tests.every((_, test) => place(test, new Set()))
}
