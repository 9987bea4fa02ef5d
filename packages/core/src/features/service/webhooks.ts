import { createHmac, randomUUID } from 'node:crypto'
import type { Database } from '../../ledger/ledger.ts'
import { prepared } from '../../ledger/prepared.ts'
import { serialize } from '../../ledger/serialize.ts'
import type { WebhookRow } from '../../ledger/tables/service.ts'
import type { PinChange } from '../../pins/records.ts'
import { CarpinError } from '../../util/errors.ts'
import type { ServiceContext } from './context.ts'
import { checkUrl } from './guard.ts'
import type { ServiceKey } from './key.ts'
import { asKey, noSuch, realOwner, timeOf, tokenIdOf } from './owners.ts'
import { shortCause } from './quota.ts'
import type { Webhook, Webhooks } from './types.ts'

/** The id under which events wait for the configuration's webhook. It has no row, so the ledger holds nothing of it. */
export const ownWebhookId = 'configuration'
const maxWebhooks = 10
const defaultMaxWaiting = 10_000

async function describe(db: Database, row: WebhookRow): Promise<Webhook> {
  return {
    id: row.id,
    origin: row.origin,
    created: new Date(row.created_at).toISOString(),
    waiting: await countWaiting(db, row.id),
    dropped: row.dropped,
    lastDelivered: timeOf(row.delivered_at),
    error: row.error ?? undefined,
  }
}

function rowsOf(db: Database, owner: string): Promise<WebhookRow[]> {
  return db.selectFrom('webhooks').selectAll().where('owner', '=', owner).orderBy('created_at').execute()
}

export function createWebhooks(context: ServiceContext): Webhooks {
  const { ledger, guard } = context

  async function find(owner: string, id: string): Promise<WebhookRow> {
    const row = (await rowsOf(ledger.db, asKey(owner))).find((own) => own.id === id)
    if (!row) throw noSuch('webhook', id)
    return row
  }

  return {
    async create(owner, address) {
      const url = checkUrl(address, guard)
      const key = await context.key()
      const id = randomUUID()
      const row: WebhookRow = {
        id,
        owner,
        origin: url.origin,
        sealed_url: key.seal(url.href, id),
        created_at: Date.now(),
        delivered_at: null,
        dropped: 0,
        error: null,
      }
      await ledger.transaction(async (db) => {
        await serialize(db, ledger.dialect, `webhooks ${owner}`)
        if ((await rowsOf(db, owner)).length >= maxWebhooks) {
          throw new CarpinError('limit_exceeded', `One caller has at most ${maxWebhooks} webhooks`, {
            hint: 'Remove one first.',
          })
        }
        await db.insertInto('webhooks').values(row).execute()
      })
      await ledger.durable()
      return { ...(await describe(ledger.db, row)), secret: secretOf(key, id) }
    },
    list: async (owner) => Promise.all((await rowsOf(ledger.db, owner)).map((row) => describe(ledger.db, row))),
    get: async (owner, id) => describe(ledger.db, await find(owner, id)),
    async remove(owner, id) {
      await find(owner, id)
      await ledger.transaction((db) => deleteWebhook(db, id))
      await ledger.durable()
    },
  }
}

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

export async function deleteWebhook(db: Database, id: string): Promise<void> {
  await db.deleteFrom('deliveries').where('webhook_id', '=', id).execute()
  await db.deleteFrom('webhooks').where('id', '=', id).execute()
}

const webhookIds = prepared((db, owner: string) =>
  db.selectFrom('webhooks').select('id').where('owner', '=', owner).orderBy('id'),
)

/** Runs in the transaction that changes the pin, so a crash can neither lose nor invent an event. */
export async function recordEvent(
  { settings, chores, ownWebhook }: ServiceContext,
  change: PinChange,
  db: Database,
): Promise<void> {
  const ids = (await webhookIds(db, realOwner(change.owner))).rows.map(({ id }) => id)
  if (ownWebhook && tokenIdOf(change.owner) === undefined) ids.push(ownWebhookId)
  const { id: requestid, state: status, cid, name, provider, isLoss } = change
  // A backlog of ordinary events must not keep a loss out.
  const maxWaiting = (settings.webhooks?.maxWaiting ?? defaultMaxWaiting) * (isLoss ? 2 : 1)
  for (const webhook_id of ids) {
    if ((await countWaiting(db, webhook_id)) >= maxWaiting) {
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
    const reason = webhook_id === ownWebhookId ? change.reason : change.reason && shortCause(change.reason)
    const body = JSON.stringify({ requestid, status, cid, type: isLoss ? 'lost' : 'changed', name, provider, reason })
    const event = { id: randomUUID(), webhook_id, pin_id: change.id, position: (last?.position ?? 0) + 1, body }
    await db
      .insertInto('deliveries')
      .values({ ...event, failures: 0, due_at: Date.now() })
      .execute()
    chores.wake('webhook')
  }
}

export const signingKey = (key: ServiceKey, webhookId: string): Buffer => key.derive(`webhook ${webhookId}`)

const secretOf = (key: ServiceKey, webhookId: string): string =>
  `whsec_${signingKey(key, webhookId).toString('base64')}`

/** Signs as the Standard Webhooks specification says, so that its libraries can verify. */
export function signedHeaders(key: Buffer, eventId: string, body: string): Record<string, string> {
  const timestamp = String(Math.floor(Date.now() / 1000))
  const signature = createHmac('sha256', key).update(`${eventId}.${timestamp}.${body}`)
  return {
    'content-type': 'application/json',
    'webhook-id': eventId,
    'webhook-timestamp': timestamp,
    'webhook-signature': `v1,${signature.digest('base64')}`,
  }
}
