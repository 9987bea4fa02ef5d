import type { LimitFunction } from 'p-limit'
import type { Context } from '../context.ts'
import type { DiskBudget } from './disk.ts'
import type { Items } from './records.ts'
import type { Request } from './request.ts'
import type { Tally } from './tally.ts'
import type { Target } from './target.ts'

/** What the steps of one run share. */
export interface Run {
  context: Context
  request: Request
  signal: AbortSignal
  /** Ends the whole run with this error. */
  stop(error: unknown): void
  items: Items
  targets: Target[]
  tally: Tally
}

type Throttle = (bytes: number) => Promise<void>

/** A run that moves content, with the limits that it keeps to. */
export interface MovingRun extends Run {
  disk: DiskBudget
  slots: Record<'fetch' | 'pack' | 'send', LimitFunction>
  throttles: Record<'fetch' | 'send', Throttle | undefined>
  /** Whether a fleet's workers take part, each fetching what it sends. */
  isShared: boolean
}

export const sourcesOf = ({ request }: Run): string[] => (request.from === undefined ? [] : [request.from])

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
