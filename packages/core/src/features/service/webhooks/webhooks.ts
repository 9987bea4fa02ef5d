import { randomUUID } from 'node:crypto'
import type { Database } from '../../../ledger/ledger.ts'
import { serialize } from '../../../ledger/serialize.ts'
import type { WebhookRow } from '../../../ledger/tables/service.ts'
import { CarpinError } from '../../../util/errors.ts'
import type { ServiceContext } from '../context.ts'
import { asKey, noSuch, timeOf } from '../owners.ts'
import { checkUrl } from '../urls.ts'
import { countWaiting } from './outbox.ts'
import { secretOf } from './signature.ts'
import type { Webhook, Webhooks } from './types.ts'

const maxWebhooks = 10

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
        ...{ id, owner, origin: url.origin, sealed_url: key.seal(url.href, id), created_at: Date.now() },
        ...{ delivered_at: null, dropped: 0, error: null },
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
      await ledger.transaction(async (db) => {
        await db.deleteFrom('deliveries').where('webhook_id', '=', id).execute()
        await db.deleteFrom('webhooks').where('id', '=', id).execute()
      })
      await ledger.durable()
    },
  }
}
