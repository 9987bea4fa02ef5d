// Answers about single roots, at a service that can only list a whole account.

import type { ProviderCall, StatusCall } from '../provider.ts'

/** A listing at least this long is worth remembering, for this many milliseconds. */
const costlyListing = 100
const rememberedMs = 30_000

interface Roots {
  size: number
  has(root: string): boolean
}

export class SharedListing<Listed extends Roots> {
  readonly #read: (call: ProviderCall) => Promise<Listed>
  readonly #sent = new Set<string>()
  #turns = 0
  /** `turn` is its place among the listings begun. */
  #latest: { roots: Listed; turn: number; ended: number } | undefined
  #running: Promise<void> | undefined

  constructor(read: (call: ProviderCall) => Promise<Listed>) {
    this.#read = read
  }

  /** The last listing, however old. */
  get latest(): Listed | undefined {
    return this.#latest?.roots
  }

  /** A listing begun after this call. Calls that wait together share one. */
  async fresh(call: ProviderCall): Promise<Listed> {
    const asked = this.#turns
    while (!this.#latest || this.#latest.turn <= asked) {
      call.signal.throwIfAborted()
      if (this.#running) {
        await this.#running.catch(() => {})
        continue
      }
      this.#running = this.#refresh(call).finally(() => {
        this.#running = undefined
      })
      await this.#running
    }
    return this.#latest.roots
  }

  noteSent(root: string): void {
    this.#sent.add(root)
  }

  /**
   * An outdated "absent" costs at worst an upload, so a recent listing may give that answer for a root that we have
   * not sent. "Pinned" is never remembered.
   */
  wasJustAbsent(root: string, { isExpected }: StatusCall): boolean {
    const latest = this.#latest
    if (isExpected || !latest || latest.roots.size < costlyListing || Date.now() - latest.ended > rememberedMs)
      return false
    return !latest.roots.has(root) && !this.#sent.has(root)
  }

  async #refresh(call: ProviderCall): Promise<void> {
    const turn = ++this.#turns
    const roots = await this.#read(call)
    this.#latest = { roots, turn, ended: Date.now() }
  }
}
