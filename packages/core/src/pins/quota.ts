// What this layer asks of whoever limits how much an owner may have pinned.

import { sql } from 'kysely'
import type { Database } from '../ledger/ledger.ts'
import type { WholePinRow } from '../ledger/tables/pins.ts'
import type { FetchOptions } from '../read/retriever.ts'
import type { HeldCar, StagingOptions } from '../store/store.ts'
import { CarpinError } from '../util/errors.ts'
import type { Condition } from './queries.ts'

export interface Quota {
  /** Runs inside the transaction in which a pin gets content of a known size. It throws to refuse that. */
  charge(
    content: { owner: string; root: string; size: number; reservation?: string | undefined },
    db: Database,
  ): Promise<void>
  /** Runs inside the transaction that writes a pin, whose record takes room too. It throws to refuse that. */
  weigh(pin: Pick<WholePinRow, 'id' | 'owner' | 'name' | 'meta' | 'origins' | 'error'>, db: Database): Promise<void>
  /** Runs a fetch in the room that the owner's other work leaves. */
  fetch<T>(fetch: QuotaFetch<T>): Promise<T>
}

export interface QuotaFetch<T> {
  owner: string
  root: string
  maxSize: number | undefined
  signal: AbortSignal | undefined
  /** Whether it waits for its turn when it has to give way. Otherwise it throws `NoRoomYet`. */
  waits: boolean
  /** It may be stopped and run again. */
  bring(limits: StagingOptions & Pick<FetchOptions, 'maxSize' | 'maxSizeIs'>): Promise<HeldCar>
  /** Gives the pin its content, with this `reservation`, and releases the CAR. */
  record(car: HeldCar, reservation?: string): Promise<T>
  /** Whether a later round will want the blocks that were staged before this error. */
  resumesAfter(error: unknown): boolean
}

export const withoutQuota = async <T>({ bring, record, maxSize }: QuotaFetch<T>): Promise<T> =>
  record(await bring({ maxSize }))

/** Of a pin: all keep their root's CAR in the store, but a token's that gave up its fetch and paid for nothing. */
export const keepsCar: Condition = sql`(pins.error is null or pins.fetch_at is not null
  or replace(pins.owner, 'replaced:', '') not like 'token:%'
  or exists (select 1 from wants where pin_id = pins.id)
  or exists (select 1 from charges
    where token_id = substr(replace(pins.owner, 'replaced:', ''), 7) and charges.root = pins.root))`

export async function isCarKept(db: Database, root: string): Promise<boolean> {
  const keeping = db.selectFrom('pins').select('id').where('root', '=', root).where(keepsCar)
  return (await keeping.limit(1).executeTakeFirst()) !== undefined
}

/** With an owner, the lock of its one fetch that waits for room. Its other fetches are not started meanwhile. */
export const turnLockPrefix = 'quota-turn:'

/** It fits in the quota, but not beside the work that is under way. That is no failure of a pin. */
export class NoRoomYet extends CarpinError {
  constructor() {
    super('busy', "The token's running fetches hold the room that this needs", {
      hint: 'Try again when they have ended.',
      retryAfterMs: 1000,
    })
  }
}
