import type { Writable } from 'node:stream'
import type { Progress } from '@carpin/core'
import { type Meter, meterLine, updateMeter } from './meter.ts'
import { safeText } from './text.ts'

export type Screen = Writable & { isTTY?: boolean; columns?: number; rows?: number }

const frameMs = 200
const plainLineMs = 10_000

/** On a terminal, one bar for each provider, redrawn in place. Elsewhere, a plain line for each now and then. */
export class ProgressDisplay {
  readonly #screen: () => Screen
  readonly #mayRedraw: boolean
  readonly #meters = new Map<string, Meter>()
  readonly #timer = setInterval(() => this.#drawIfDue(), frameMs / 2).unref()
  #status: string | undefined
  #drawnAt = Date.now()
  #linesDrawn = 0

  constructor(screen: () => Screen, mayRedraw: boolean) {
    this.#screen = screen
    this.#mayRedraw = mayRedraw
  }

  update(progress: Progress): void {
    const key = progress.provider ?? ''
    // Packing or fetching is over once sending starts.
    if (progress.phase === 'send') this.#meters.delete('')
    // Nothing says when a provider has failed for good, so its bar goes until it sends again.
    if (progress.phase === 'retry') this.#meters.delete(key)
    else this.#meters.set(key, updateMeter(this.#meters.get(key), progress, Date.now()))
    // The timer alone would not fire during a long run of synchronous work.
    this.#drawIfDue()
  }

  setStatus(text: string): void {
    this.#status = text
    this.#drawIfDue()
  }

  /** Makes way for other output. The next frame is drawn below it. */
  clear(): void {
    if (this.#linesDrawn > 0) this.#screen().write(this.#erasure())
    this.#linesDrawn = 0
  }

  end(): void {
    clearInterval(this.#timer)
    this.clear()
  }

  #erasure(): string {
    return this.#linesDrawn > 0 ? `\x1b[${this.#linesDrawn}A\r\x1b[J` : ''
  }

  #drawIfDue(): void {
    const now = Date.now()
    if (Math.abs(now - this.#drawnAt) < frameMs) return
    const screen = this.#screen()
    const live = this.#mayRedraw && screen.isTTY === true
    if (!live && Math.abs(now - this.#drawnAt) < plainLineMs) return
    this.#drawnAt = now

    const columns = screen.columns || 80
    const nameWidth = Math.max(0, ...[...this.#meters.keys()].map((name) => name.length))
    const layout = live ? { nameWidth, barWidth: Math.min(24, columns - nameWidth - 58) } : undefined
    const lines = [...this.#meters.values()].map((meter) => meterLine(meter, now, layout))
    if (this.#status) lines.unshift(this.#status)
    const shown = (live ? lines.slice(0, (screen.rows || 24) - 1) : lines).map(safeText)
    const text = shown.map((line) => `${line}\n`).join('')
    if (!live) {
      screen.write(text)
      return
    }
    // With wrapping off each line takes one row, however wide its characters.
    screen.write(`${this.#erasure()}\x1b[?7l${text}\x1b[?7h`)
    this.#linesDrawn = shown.length
  }
}
