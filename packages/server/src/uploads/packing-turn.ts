import type { Progress } from '@carpin/core'
import type { LimitFunction } from 'p-limit'
import type { Transfer } from '../context/activity.ts'

/** One pin's turn at packing, which takes megabytes of buffers: hundreds of uploads may arrive, and a few pack. */
export class PackingTurn {
  readonly #turns: LimitFunction
  readonly #transfer: Transfer
  #end: (() => void) | undefined

  constructor(turns: LimitFunction, transfer: Transfer) {
    this.#turns = turns
    this.#transfer = transfer
  }

  take(): Promise<void> {
    const started = new Promise<void>((start) => {
      void this.#turns(() => {
        start()
        return new Promise<void>((end) => {
          this.#end = end
        })
      })
    })
    return this.#transfer.queued(started)
  }

  /** The turn is over once the content is packed, so that a slow provider holds up nobody else. */
  follow({ phase, bytes, total }: Progress): void {
    if (bytes === total || (phase !== 'pack' && phase !== 'verify')) this.end()
  }

  end(): void {
    this.#end?.()
  }
}
