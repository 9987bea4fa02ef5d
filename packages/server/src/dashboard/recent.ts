const timesTheCost = 20
const mostKeys = 1000

/**
 * Shares an answer for twenty times as long as it took to get. Totals over a small ledger stay live, and those over a
 * large one take a twentieth of the server's time at most, however many pages are asking.
 */
export function recent<T>(read: (key: string | undefined) => Promise<T>): (key?: string) => Promise<T> {
  const answers = new Map<string | undefined, { answer: Promise<T>; until: number }>()
  return (key) => {
    const started = performance.now()
    const known = answers.get(key)
    if (known && started < known.until) return known.answer
    if (answers.size >= mostKeys) answers.clear()
    const entry = { answer: read(key), until: Number.POSITIVE_INFINITY }
    answers.set(key, entry)
    entry.answer.then(
      () => {
        entry.until = started + (performance.now() - started) * timesTheCost
      },
      () => answers.delete(key),
    )
    return entry.answer
  }
}
