// Every change to a copy goes through here, so that the state of its pins always follows in the same transaction.

import type { Database } from '../ledger/ledger.ts'
import { serialize } from '../ledger/serialize.ts'
import type { CopyRow, PinRow, PinState } from '../ledger/tables/pins.ts'
import type { ReconcilerContext } from './context.ts'
import { copiesOf, pinsOf } from './queries.ts'
import { furtherWants, newCopy, onWanted, pinState, type Transition } from './state.ts'

/** What went wrong, and at which provider if at any. */
export interface Cause {
  provider?: string | undefined
  reason?: string | undefined
  /** A copy, or with no provider the store's CAR, has just been found lost. The pin's state may be as it was. */
  isLoss?: boolean | undefined
}

export interface PinChange extends Cause {
  id: string
  owner: string
  cid: string
  name: string
  state: PinState | 'removed'
}

export type ChangeListener = (change: PinChange, db: Database) => Promise<void>

/** Hex, since a chore's kind allows fewer characters than a provider's name. */
export const copyChoreKind = (provider: string): string => `copy-${Buffer.from(provider).toString('hex')}`

/** One transaction on one root's pins, wants and copies. */
export async function changeRoot<T>(
  { ledger, chores, listeners }: ReconcilerContext,
  root: string,
  work: (change: RootChange) => Promise<T>,
): Promise<T> {
  const { result, due } = await ledger.transaction(async (db) => {
    await serialize(db, ledger.dialect, root)
    const change = new RootChange(db, root, await copiesOf(db, root), listeners)
    return { result: await work(change), due: change.due }
  })
  for (const provider of due) chores.wake(copyChoreKind(provider))
  return result
}

export class RootChange {
  readonly db: Database
  readonly root: string
  /** By provider. */
  readonly copies: Map<string, CopyRow>
  /** The providers at which it has made a copy due. */
  readonly due = new Set<string>()
  /** What it has found lost. The store has no provider. */
  readonly losses: Cause[] = []
  readonly #listeners: ChangeListener[]

  constructor(db: Database, root: string, copies: CopyRow[], listeners: ChangeListener[]) {
    this.db = db
    this.root = root
    this.copies = new Map(copies.map((copy) => [copy.provider, copy]))
    this.#listeners = listeners
  }

  /** False if that changed nothing, or there is no such copy. */
  async apply(name: string, transition: Transition): Promise<boolean> {
    const now = Date.now()
    const copy = this.copies.get(name)
    const changes = copy && transition(copy, now)
    if (!changes) return false
    if (changes === 'forget') {
      await this.db.deleteFrom('copies').where('root', '=', this.root).where('provider', '=', name).execute()
      return this.copies.delete(name)
    }
    const updated = { ...copy, ...changes, version: copy.version + 1 }
    if (updated.state !== copy.state) updated.updated_at = now
    const { root, provider, ...values } = updated
    await this.db.updateTable('copies').set(values).where('root', '=', root).where('provider', '=', provider).execute()
    if (changes.due_at) this.due.add(name)
    if (updated.state === 'lost' && copy.state !== 'lost')
      this.losses.push({ provider, reason: updated.error ?? undefined })
    this.copies.set(name, updated)
    return true
  }

  copiesAt(providers: string[]): CopyRow[] {
    return providers.flatMap((provider) => this.copies.get(provider) ?? [])
  }

  async wantsOf(pinId: string): Promise<string[]> {
    const rows = await this.db.selectFrom('wants').select('provider').where('pin_id', '=', pinId).execute()
    return rows.map((row) => row.provider)
  }

  async announce({ id, owner, cid, name }: PinRow, state: PinChange['state'], cause: Cause = {}): Promise<void> {
    for (const listener of this.#listeners) await listener({ id, owner, cid, name, state, ...cause }, this.db)
  }

  async refreshPins(): Promise<void> {
    for (const pin of await pinsOf(this.db, this.root)) await this.refreshPin(pin, await this.wantsOf(pin.id))
  }

  /** Wants further copies if the pin is short of them, and records the state that follows. */
  async refreshPin(pin: PinRow, wants: string[]): Promise<void> {
    const further = furtherWants(pin, wants, this.copies)
    for (const provider of further) await this.addWant(pin, provider)
    const state = pinState(pin, this.copiesAt([...wants, ...further]))
    const losses = this.losses.filter(({ provider }) => provider === undefined || wants.includes(provider))
    for (const loss of losses) await this.announce(pin, state, { ...loss, isLoss: true })
    if (state === pin.state) return
    await this.db.updateTable('pins').set({ state }).where('id', '=', pin.id).execute()
    if (losses.length === 0) await this.announce(pin, state, state === 'failed' ? this.#whyFailed(pin, wants) : {})
  }

  #whyFailed(pin: PinRow, wants: string[]): Cause {
    if (pin.error !== null) return { reason: pin.error }
    const copy = this.copiesAt(wants).find(({ error }) => error !== null)
    return { provider: copy?.provider, reason: copy?.error ?? undefined }
  }

  async addWant(pin: PinRow, provider: string): Promise<void> {
    await this.db.insertInto('wants').values({ pin_id: pin.id, root: this.root, provider }).execute()
    if (this.copies.has(provider)) return void (await this.apply(provider, onWanted(pin)))
    await this.addCopy(newCopy(pin, provider, Date.now()))
  }

  async addCopy(copy: CopyRow): Promise<void> {
    await this.db.insertInto('copies').values(copy).execute()
    this.due.add(copy.provider)
    this.copies.set(copy.provider, copy)
  }
}
