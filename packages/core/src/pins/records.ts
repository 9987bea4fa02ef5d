// Every write to a copy goes through here, so that the state of its pins always follows in the same transaction.
import type { Database, Ledger } from '../ledger/ledger.ts'
import { serialize } from '../ledger/serialize.ts'
import type { CopyRow, CopyState, PinRow, PinState } from '../ledger/tables/pins.ts'
import type { Chores } from '../ledger/work/chore.ts'
import type { PinChange, Quota } from './pins.ts'

export type CopyChanges = Partial<Omit<CopyRow, 'root' | 'provider' | 'version'>>
export type ChangeListener = (change: PinChange, db: Database) => Promise<void>

export const noError = { error: null, error_code: null } as const
export const isUnderway = (state: CopyState): boolean => ['queued', 'sending', 'accepted'].includes(state)
/** Hex, since a chore's kind allows fewer characters than a provider's name. */
export const copyChoreKind = (provider: string): string => `copy-${Buffer.from(provider).toString('hex')}`

export function wantedCopies(pin: Pick<PinRow, 'min_copies' | 'providers'>): number {
  const candidates = (JSON.parse(pin.providers) as string[]).length
  return Math.min(pin.min_copies ?? candidates, candidates)
}

export class Records {
  readonly listeners: ChangeListener[] = []
  quota: Quota | undefined
  readonly #ledger: Ledger
  readonly #chores: Chores

  constructor(ledger: Ledger, chores: Chores) {
    this.#ledger = ledger
    this.#chores = chores
  }

  copy(root: string, provider: string): Promise<CopyRow | undefined> {
    return this.#ledger.db
      .selectFrom('copies')
      .selectAll()
      .where('root', '=', root)
      .where('provider', '=', provider)
      .executeTakeFirst()
  }

  /** One transaction on one root's pins, wants and copies. */
  async change<T>(root: string, work: (change: RootChange) => Promise<T>): Promise<T> {
    const due = new Set<string>()
    const result = await this.#ledger.transaction(async (db) => {
      await serialize(db, this.#ledger.dialect, root)
      const copies = await db.selectFrom('copies').selectAll().where('root', '=', root).execute()
      return work(new RootChange(db, root, copies, this.listeners, due))
    })
    for (const provider of due) this.#chores.wake(copyChoreKind(provider))
    return result
  }

  /** Gives the new row, or undefined, writing nothing, if someone else has changed the copy since `row` was read. */
  update(row: CopyRow, changes: CopyChanges): Promise<CopyRow | undefined> {
    return this.change(row.root, async (change) => {
      if (change.copies.get(row.provider)?.version !== row.version) return undefined
      const updated = await change.setCopy(row, changes)
      if (updated.state !== row.state) await change.refreshPins()
      return updated
    })
  }
}

export class RootChange {
  readonly db: Database
  readonly root: string
  /** By provider. */
  readonly copies: Map<string, CopyRow>
  readonly #listeners: ChangeListener[]
  readonly #due: Set<string>

  constructor(db: Database, root: string, copies: CopyRow[], listeners: ChangeListener[], due: Set<string>) {
    this.db = db
    this.root = root
    this.copies = new Map(copies.map((copy) => [copy.provider, copy]))
    this.#listeners = listeners
    this.#due = due
  }

  async setCopy(copy: CopyRow, changes: CopyChanges): Promise<CopyRow> {
    const entered = changes.state && changes.state !== copy.state ? { updated_at: Date.now() } : {}
    const { root, provider, ...values } = { ...copy, ...entered, ...changes, version: copy.version + 1 }
    await this.db.updateTable('copies').set(values).where('root', '=', root).where('provider', '=', provider).execute()
    if (changes.due_at) this.#due.add(provider)
    return this.#remember({ root, provider, ...values })
  }

  async deleteCopy(provider: string): Promise<void> {
    await this.db.deleteFrom('copies').where('root', '=', this.root).where('provider', '=', provider).execute()
    this.copies.delete(provider)
  }

  /** Makes a copy due from the start of a round. */
  requeue(copy: CopyRow): Promise<CopyRow> {
    return this.setCopy(copy, { state: 'queued', due_at: Date.now(), failures: 0, ...noError })
  }

  async wantsOf(pinId: string): Promise<string[]> {
    const rows = await this.db.selectFrom('wants').select('provider').where('pin_id', '=', pinId).execute()
    return rows.map((row) => row.provider)
  }

  async announce({ id, owner, cid }: PinRow, state: PinChange['state']): Promise<void> {
    for (const listener of this.#listeners) await listener({ id, owner, cid, state }, this.db)
  }

  async refreshPins(): Promise<void> {
    for (const pin of await this.db.selectFrom('pins').selectAll().where('root', '=', this.root).execute()) {
      await this.refreshPin(pin, await this.wantsOf(pin.id))
    }
  }

  /** Wants further copies if the pin is short of them, and records the state that follows. */
  async refreshPin(pin: PinRow, wants: string[]): Promise<PinState> {
    const stateAt = (provider: string): CopyState | undefined => this.copies.get(provider)?.state
    const rank = (provider: string): number => ({ pinned: 0, failed: 2, lost: 2 })[stateAt(provider) as string] ?? 1
    const spare = (JSON.parse(pin.providers) as string[]).filter((provider) => !wants.includes(provider))
    const providers = [...wants]
    for (const provider of spare.sort((a, b) => rank(a) - rank(b))) {
      if (providers.filter((name) => stateAt(name) !== 'failed').length >= wantedCopies(pin)) break
      await this.addWant(pin, provider)
      providers.push(provider)
    }

    const state = stateOf(pin, providers.map(stateAt))
    if (state !== pin.state) {
      await this.db.updateTable('pins').set({ state }).where('id', '=', pin.id).execute()
      await this.announce(pin, state)
    }
    return state
  }

  async addWant(pin: PinRow, provider: string): Promise<void> {
    const { db, root } = this
    await db.insertInto('wants').values({ pin_id: pin.id, root, provider }).execute()
    // A copy of content that is still to be fetched waits for that.
    const due_at = pin.fetch_at === null && pin.error === null ? Date.now() : null
    const existing = this.copies.get(provider)
    if (existing) {
      const isLive = existing.state === 'pinned' || (isUnderway(existing.state) && existing.due_at !== null)
      if (isLive) return
      // Another pin's copy must not come to wait on this pin's fetch, which may never end well.
      const mayWait = existing.state === 'queued' || existing.state === 'removing'
      await this.setCopy(existing, { state: 'queued', due_at: mayWait ? due_at : Date.now(), failures: 0, ...noError })
      return
    }
    const now = Date.now()
    const copy: CopyRow = {
      ...{ root, provider, state: 'queued', cid: pin.cid, due_at, updated_at: now, ...noError },
      ...{ remote_id: null, checkpoint: null, pinned_at: null, preexisting: 0, sent: 0, damaged: 0, failures: 0 },
      // A row that is deleted and made again must not repeat a version.
      version: now,
    }
    await db.insertInto('copies').values(copy).execute()
    this.#due.add(provider)
    this.#remember(copy)
  }

  #remember(copy: CopyRow): CopyRow {
    this.copies.set(copy.provider, copy)
    return copy
  }
}

export function stateOf(pin: PinRow, copies: (CopyState | undefined)[]): PinState {
  if (pin.fetch_at !== null) return 'queued'
  if (pin.error !== null) return 'failed'
  if (copies.filter((state) => state === 'pinned').length >= wantedCopies(pin)) return 'pinned'
  if (copies.every((state) => state === 'queued')) return 'queued'
  return copies.some((state) => state && isUnderway(state)) ? 'pinning' : 'failed'
}
