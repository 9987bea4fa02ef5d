import type { Car } from '../format/car/types.ts'
import type { Round } from './round.ts'

/** Reports, throttles and counts one body as the provider reads it. */
export class Meter {
  readonly #round: Round
  readonly #reads: { start: number; end: number }[] = []

  constructor(round: Round) {
    this.#round = round
  }

  /** Bytes that were read twice count once, since an adapter may go over a CAR before it sends it. */
  get bytes(): number {
    let [bytes, reached] = [0, 0]
    for (const { start, end } of this.#reads.toSorted((a, b) => a.start - b.start)) {
      bytes += Math.max(0, end - Math.max(start, reached))
      reached = Math.max(reached, end)
    }
    return bytes
  }

  async *pass(chunks: AsyncIterable<Uint8Array>, start: number, total: number): AsyncIterable<Uint8Array> {
    const round = this.#round
    const read = { start, end: start }
    this.#reads.push(read)
    for await (const chunk of chunks) {
      await round.options.throttle?.(chunk.length)
      round.options.signal.throwIfAborted()
      read.end += chunk.length
      if (read.end === total) {
        // A process that wakes from a stall must not finish an upload that another has made meanwhile.
        await round.assertCurrent()
        round.endedEarly = false
      }
      yield chunk
      round.report({ phase: 'send', bytes: read.end, total })
    }
  }

  car(car: Car): Car {
    const { root, size, blocks } = car
    return { root, size, blocks, read: (range) => this.pass(car.read(range), range?.start ?? 0, size) }
  }
}
