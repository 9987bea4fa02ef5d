import { useLayoutEffect, useState } from 'preact/hooks'

/** A value that outlives the components that show it. */
export class Shared<T> {
  value: T
  readonly #listeners = new Set<() => void>()

  constructor(value: T) {
    this.value = value
  }

  set(value: T): void {
    this.value = value
    for (const listener of this.#listeners) listener()
  }

  /** Gives the function that ends it. */
  listen(listener: () => void): () => void {
    this.#listeners.add(listener)
    return () => this.#listeners.delete(listener)
  }
}

export function useShared<T>(shared: Shared<T>): T {
  const [, setSeen] = useState(shared.value)
  useLayoutEffect(() => {
    setSeen(shared.value)
    return shared.listen(() => setSeen(shared.value))
  }, [shared])
  return shared.value
}
