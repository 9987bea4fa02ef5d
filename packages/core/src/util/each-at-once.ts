/** Runs `work` on up to `width` items at once. After an error it starts no more, and throws once all have ended. */
export async function eachAtOnce<T>(
  items: AsyncIterable<T> | Iterable<T>,
  width: number,
  work: (item: T) => Promise<void>,
): Promise<void> {
  const errors: unknown[] = []
  let running = 0
  let wake = (): void => {}
  const until = async (most: number): Promise<void> => {
    while (running > most) {
      await new Promise<void>((resolve) => {
        wake = resolve
      })
    }
  }
  try {
    for await (const item of items) {
      await until(width - 1)
      if (errors.length > 0) break
      running++
      work(item)
        .catch((error: unknown) => errors.push(error))
        .finally(() => {
          running--
          wake()
        })
    }
  } finally {
    await until(0)
  }
  if (errors.length > 0) throw errors[0]
}
