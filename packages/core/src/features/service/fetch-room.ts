// A token's fetches and downloads share the room in its quota, and each reserves as it grows. The first to find the
// rest held takes the token's turn, and waits. Any other that runs short meanwhile gives way: it drops what it has, and
// starts again after that turn. So whoever has the turn waits only for work that waits for nothing.

import { randomUUID } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Lock } from '../../ledger/locks.ts'
import type { TokenRow } from '../../ledger/tables/service.ts'
import { pinsOf } from '../../pins/queries.ts'
import { NoRoomYet, type QuotaFetch, turnLockPrefix, withoutQuota } from '../../pins/quota.ts'
import type { HeldCar } from '../../store/store.ts'
import { rootKey } from '../../util/cid.ts'
import { CarpinError, hasCode, unless } from '../../util/errors.ts'
import { formatSize } from '../../util/units.ts'
import type { Context } from '../context.ts'
import { ownerOfToken, realOwner, tokenOf } from './owners.ts'
import { endReservation, holdStaged, limitFor, runningPrefix, setAside, stagedRoots, withHeadroom } from './quota.ts'

const pollMs = 100
/** A source may send blocks that are no part of the DAG, and those must not make it too large. */
const mostStrayBytes = 64_000_000

type Terms = Pick<QuotaFetch<unknown>, 'owner' | 'signal'> & Partial<Pick<QuotaFetch<unknown>, 'root' | 'waits'>>

/** One fetch's or download's part of a quota. */
export class FetchRoom {
  readonly id = runningPrefix + randomUUID()
  readonly #context: Context
  readonly #token: TokenRow
  readonly #owner: string
  readonly #terms: Terms
  #covered = 0
  #growing: Promise<void> | undefined
  #turn: Lock | undefined
  #hasEnded = false

  /** Undefined for an owner with no quota. */
  static async open(context: Context, terms: Terms): Promise<FetchRoom | undefined> {
    const token = await tokenOf(context.ledger.db, terms.owner)
    return token && token.quota !== null ? new FetchRoom(context, token, terms) : undefined
  }

  private constructor(context: Context, token: TokenRow, terms: Terms) {
    this.#context = context
    this.#token = token
    this.#owner = ownerOfToken(token.id)
    this.#terms = terms
  }

  /** Reserves at once, or throws `NoRoomYet`. After a promise, ask again: it may have been for another block. */
  cover(needed: number): Promise<void> | undefined {
    if (needed <= this.#covered || this.#hasEnded) return undefined
    this.#growing ??= this.#resize(needed, withHeadroom(needed)).finally(() => {
      this.#growing = undefined
    })
    return this.#growing
  }

  /** Waits for the room, or gives way. Throws `quota_exceeded` for more than the quota has left. */
  async waitFor(needed: number): Promise<void> {
    while (needed > this.#covered) await this.#inTurn(() => this.cover(needed))
  }

  /** Holds just what the CAR will be charged, and ends the turn. One that cannot fit is left for the charge to refuse. */
  async fit(car: HeldCar): Promise<void> {
    const { size } = car.record
    try {
      const fitting = this.#inTurn(() => this.#resize(size, size, rootKey(car.root)))
      await unless('quota_exceeded', fitting)
      await this.#turn?.release()
    } catch (error) {
      await car.release()
      throw error
    }
  }

  /** What a failed fetch has staged stays only for another round, and only if the quota has room for it. */
  async settleStaging(root: string, resumes: boolean): Promise<void> {
    const { ledger, store } = this.#context
    await this.#stopGrowing()
    if (resumes && (await holdStaged(ledger, this.#owner, root, await store.stagedSize(root), this.id))) return
    await this.#dropStaged(root)
  }

  async end(): Promise<void> {
    await this.#stopGrowing()
    await endReservation(this.#context.ledger, this.#token, this.id)
    await this.#turn?.release()
  }

  /** A fetch that has failed may still have blocks on their way in. */
  async #stopGrowing(): Promise<void> {
    this.#hasEnded = true
    await this.#growing?.catch(() => {})
  }

  async #resize(needed: number, wanted: number, root = this.#terms.root): Promise<void> {
    this.#covered = (await setAside(this.#context.ledger, this.#owner, { id: this.id, needed, wanted, root })).covered
  }

  async #inTurn(reserve: () => Promise<void> | undefined): Promise<void> {
    const { ledger } = this.#context
    for (;;) {
      try {
        return await reserve()
      } catch (error) {
        if (!(error instanceof NoRoomYet)) throw error
      }
      this.#turn ??= await this.#takeTurn()
      this.#turn.signal.throwIfAborted()
      // Blocks that wait for another round would wait for this turn to end.
      const idle = (await stagedRoots(ledger.db, this.#token.id)).find((root) => root !== this.#terms.root)
      await (idle ? this.#dropStaged(idle) : sleep(pollMs, undefined, { signal: this.#terms.signal }))
    }
  }

  async #takeTurn(): Promise<Lock> {
    const { ledger } = this.#context
    const { root, waits, signal } = this.#terms
    const name = turnLockPrefix + this.#owner
    const turn = await ledger.locks.tryAcquire(name)
    if (turn) return turn
    if (!waits) throw new NoRoomYet()
    if (root) await this.#dropStaged(root)
    await this.#resize(0, 0)
    return ledger.locks.acquire(name, { signal })
  }

  async #dropStaged(root: string): Promise<void> {
    const { ledger, store } = this.#context
    // The blocks may be all that is left of a damaged CAR.
    const stays = (await store.describe(root)) !== undefined || (await this.#isKeptByAnother(root))
    if (!stays) await store.dropStaged(root)
    await holdStaged(ledger, this.#owner, root, 0)
  }

  /** Whether a root's staged blocks are also those of an owner who has no quota, or holds room for them. */
  async #isKeptByAnother(root: string): Promise<boolean> {
    const { db } = this.#context.ledger
    for (const owner of new Set((await pinsOf(db, root)).map((pin) => realOwner(pin.owner)))) {
      if (owner === this.#owner) continue
      const token = await tokenOf(db, owner)
      if (!token || token.quota === null || (await stagedRoots(db, token.id)).includes(root)) return true
    }
    return false
  }
}

/** It stops for a wait, since its sources would take a wait among their blocks for a stall. */
async function bringWithin<T>({ ledger }: Context, room: FetchRoom, fetch: QuotaFetch<T>): Promise<HeldCar> {
  let staged = 0
  let left = await limitFor(ledger, fetch.owner, fetch.root)
  while (left !== undefined) {
    const maxSize = Math.min(left, fetch.maxSize ?? left)
    const maxSizeIs = maxSize === left ? "what the token's quota has left" : undefined
    const beforeGrowth = (bytes: number, cause: string): Promise<void> | undefined => {
      if (cause === 'block') staged = Math.max(staged, bytes)
      if (staged <= maxSize + mostStrayBytes) return room.cover(Math.min(staged, maxSize))
      throw new CarpinError(
        'limit_exceeded',
        `The blocks sent for ${fetch.root} pass the limit of ${formatSize(maxSize)}`,
      )
    }
    try {
      await room.waitFor(Math.min(staged, maxSize))
      const car = await fetch.bring({ maxSize, maxSizeIs, beforeGrowth, mayBorrow: true }).catch((error: unknown) => {
        if (!(error instanceof NoRoomYet)) throw error
      })
      if (car) return car
    } catch (error) {
      if (!hasCode(error, 'quota_exceeded')) throw error
      // If less is left by now, it goes on under the new limit.
      const before: number = left
      left = await limitFor(ledger, fetch.owner, fetch.root)
      if (left !== undefined && left >= before) throw error
    }
  }
  return fetch.bring({ maxSize: fetch.maxSize })
}

export async function fetchWithinQuota<T>(context: Context, fetch: QuotaFetch<T>): Promise<T> {
  const room = await FetchRoom.open(context, fetch)
  if (!room) return withoutQuota(fetch)
  try {
    const car = await bringWithin(context, room, fetch)
    await room.fit(car)
    return await fetch.record(car, room.id)
  } catch (error) {
    await room.settleStaging(fetch.root, !(error instanceof NoRoomYet) && fetch.resumesAfter(error))
    throw error
  } finally {
    await room.end()
  }
}
