// What the ledger knows of one set.
import { upsert } from '../../ledger/upsert.ts'
import { isBeingRemoved, pinRows } from '../../pins/queries.ts'
import { pinsInDoubt } from '../../pins/standing.ts'
import type { Context } from '../context.ts'
import type { ExistingPin } from './contents.ts'

const pageSize = 5000

type Released = Pick<ExistingPin, 'root' | 'cid' | 'name'>

export class SetRecords {
  readonly owner: string
  readonly #context: Context
  readonly #db: Context['ledger']['db']

  constructor(context: Context, set: string) {
    this.owner = `set:${set}`
    this.#context = context
    this.#db = context.ledger.db
  }

  /** The current version of each name first. */
  async pins(): Promise<ExistingPin[]> {
    const query = this.#db
      .selectFrom(pinRows(this.#db))
      .leftJoin('set_versions', 'pin_id', 'id')
      .select(['id', 'root', 'cid', 'name', 'state', 'providers', 'min_copies', 'created_at', 'current_at'])
      .where('owner', '=', this.owner)
      .orderBy('created_at')
      .limit(pageSize)
    const doubted = await pinsInDoubt(this.#context, this.owner)
    // A large set is mostly the same few strings, which each row brings anew.
    const texts = new Map<string, string>()
    const shared = <T extends string>(text: T): T => (texts.get(text) ?? texts.set(text, text).get(text)) as T
    const pins: ExistingPin[] = []
    for (let after: number | undefined = -1; after !== undefined; ) {
      const last: number = after
      const page = await query.where('created_at', '>', last).execute()
      after = page[pageSize - 1]?.created_at
      for (const { id, root, cid, name, state, providers, min_copies, created_at, current_at } of page) {
        pins.push({
          id,
          root,
          cid: cid === root ? root : cid,
          name,
          state: shared(state),
          providers: shared(providers),
          min_copies,
          currentAt: Math.max(created_at, current_at ?? 0),
          inDoubt: doubted.has(id),
        })
      }
    }
    return pins.sort((a, b) => b.currentAt - a.currentAt)
  }

  async markCurrent({ id }: { id: string }, current_at: number): Promise<void> {
    await upsert(this.#db, 'set_versions', { pin_id: id }, { current_at })
  }

  async forgetVersion({ id }: ExistingPin): Promise<void> {
    await this.#db.deleteFrom('set_versions').where('pin_id', '=', id).execute()
  }

  /** Comes before the pin is dropped, since after that nothing else ties its copies to this set. */
  async beginRemoval({ root, cid, name }: Released): Promise<void> {
    await this.#db
      .insertInto('set_removals')
      .values({ owner: this.owner, root, cid, name })
      .onConflict((conflict) => conflict.doNothing())
      .execute()
  }

  unfinishedRemovals(): Promise<Released[]> {
    return this.#db
      .selectFrom('set_removals')
      .select(['root', 'cid', 'name'])
      .where('owner', '=', this.owner)
      .where(isBeingRemoved('set_removals'))
      .execute()
  }

  async forgetFinishedRemovals(): Promise<void> {
    await this.#db
      .deleteFrom('set_removals')
      .where('owner', '=', this.owner)
      .where(({ not }) => not(isBeingRemoved('set_removals')))
      .execute()
  }
}
