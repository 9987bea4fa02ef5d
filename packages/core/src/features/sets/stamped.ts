// The versions of a pins.yaml that any home can prune: they are stamped at the providers, as those of `pin --keep` are.
import { copiesWantedBy } from '../../pins/queries.ts'
import { stampName, stampVersions, unstamp } from '../../pins/stamp.ts'
import type { UnpinResult } from '../../pins/types.ts'
import { rootKey } from '../../util/cid.ts'
import { toCarpinError } from '../../util/errors.ts'
import type { CallOptions } from '../../util/progress.ts'
import type { Context } from '../context.ts'
import { dropVersion, type Listing, learnStamped, stampedSequence } from '../keep.ts'
import type { ExistingPin } from './contents.ts'
import { keyOf, type SetEntry } from './plan.ts'
import type { SetRecords } from './records.ts'
import type { SyncOptions } from './types.ts'

export class StampedVersions {
  readonly #context: Context
  readonly #records: SetRecords
  readonly #entries: SetEntry[]
  #listings = new Map<string, Listing>()

  constructor(context: Context, records: SetRecords, entries: SetEntry[]) {
    this.#context = context
    this.#records = records
    this.#entries = entries
  }

  /** Adds to the ledger what other homes pinned for this set. Failing that, it prunes only what it knows, as ever. */
  async learn({ signal }: SyncOptions): Promise<void> {
    const { owner } = this.#records
    const names = this.#entries.map(({ name }) => name)
    const providers = [...new Set(this.#entries.flatMap(({ to }) => to))]
    try {
      this.#listings = await learnStamped(this.#context, { owner, names, providers, signal })
    } catch (error) {
      signal?.throwIfAborted()
      const message = `The versions that other homes pinned cannot be read, and stay: ${toCarpinError(error).message}`
      return this.#context.notify({ level: 'warn', message })
    }
    for (const pin of await this.#records.pins()) {
      const sequence = stampedSequence(this.#listings.get(pin.name)?.get(pin.root), { owner, name: pin.name })
      if (sequence > pin.currentAt) await this.#records.markCurrent(pin, sequence)
    }
  }

  /** Tells the providers which versions are the current ones, and since when. */
  async stamp({ signal }: CallOptions): Promise<void> {
    const { owner } = this.#records
    const wanted = new Set(this.#entries.map(({ cid, name }) => keyOf(rootKey(cid), name)))
    const current = (await this.#records.pins()).filter(({ root, name }) => wanted.has(keyOf(root, name)))
    for (const root of new Set(current.map((pin) => pin.root))) {
      const pins = current.filter((pin) => pin.root === root)
      const sequences = pins.map(({ name, currentAt }): [string, number] => [stampName({ owner, name }), currentAt])
      const copies = await copiesWantedBy(
        this.#context.ledger.db,
        pins.map(({ id }) => id),
      )
      for (const copy of copies.filter(({ state }) => state === 'pinned')) {
        await stampVersions(this.#context, copy, sequences, signal)
      }
    }
  }

  /** Undefined, having done nothing, for a pin that is no version of such an entry. */
  async drop({ id, name, root }: ExistingPin, options: CallOptions): Promise<UnpinResult['copies'] | undefined> {
    const old = this.#entries.some((entry) => entry.name === name) ? await this.#context.pins.get(id) : undefined
    if (!old) return undefined
    const { copies } = await dropVersion(this.#context, old, this.#listings.get(name) ?? new Map(), options)
    for (const { provider, cid } of old.copies) {
      const isKept = copies.some((copy) => copy.provider === provider && copy.outcome === 'kept')
      if (isKept) await unstamp(this.#context, { root, cid, provider }, [stampName(old)], options.signal)
    }
    return copies.map((copy) => ({ ...copy, cid: old.cid }))
  }
}
