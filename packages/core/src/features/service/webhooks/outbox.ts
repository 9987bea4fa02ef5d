// Events are written in the transaction that changes the pin, so a crash can neither lose nor invent one.
import { randomUUID } from 'node:crypto'
import type { Database } from '../../../ledger/ledger.ts'
import type { PinChange } from '../../../pins/pins.ts'
import type { ServiceContext } from '../context.ts'
import { realOwner } from '../owners.ts'

const defaultMaxWaiting = 10_000

export async function countWaiting(db: Database, webhookId: string): Promise<number> {
  const waiting = db.selectFrom('deliveries').where('webhook_id', '=', webhookId)
  return (await waiting.select(({ fn }) => fn.countAll<number>().as('count')).executeTakeFirstOrThrow()).count
}

export async function countDropped(db: Database, webhookId: string, error: string): Promise<void> {
  await db
    .updateTable('webhooks')
    .set((eb) => ({ dropped: eb('dropped', '+', 1), error }))
    .where('id', '=', webhookId)
    .execute()
}

export async function recordEvent(
  { settings, chores }: ServiceContext,
  change: PinChange,
  db: Database,
): Promise<void> {
  const webhooks = db.selectFrom('webhooks').select('id').where('owner', '=', realOwner(change.owner)).orderBy('id')
  for (const { id: webhook_id } of await webhooks.execute()) {
    if ((await countWaiting(db, webhook_id)) >= (settings.webhooks?.maxWaiting ?? defaultMaxWaiting)) {
      await countDropped(db, webhook_id, 'Too many events are waiting')
      continue
    }
    const last = await db
      .selectFrom('deliveries')
      .select('position')
      .where('webhook_id', '=', webhook_id)
      .where('pin_id', '=', change.id)
      .orderBy('position', 'desc')
      .limit(1)
      .executeTakeFirst()
    const body = JSON.stringify({ requestid: change.id, status: change.state, cid: change.cid })
    const event = { id: randomUUID(), webhook_id, pin_id: change.id, position: (last?.position ?? 0) + 1, body }
    await db
      .insertInto('deliveries')
      .values({ ...event, failures: 0, due_at: Date.now() })
      .execute()
    chores.wake('webhook')
  }
}
