import type { SelectQueryBuilder } from 'kysely'
import type { Database } from '../../ledger/ledger.ts'
import type { Tables } from '../../ledger/tables/schema.ts'
import type { DeliveryRow, WebhookRow } from '../../ledger/tables/service.ts'
import type { Chore } from '../../ledger/work/chore.ts'
import type { AddressGuard } from '../../net/addresses.ts'
import { request } from '../../net/http.ts'
import { nextTry } from '../../net/retry.ts'
import { allEnded, withDeadline } from '../../util/abort.ts'
import { CarpinError, toCarpinError } from '../../util/errors.ts'
import { formatDuration, parseDuration } from '../../util/units.ts'
import type { OwnWebhook, ServiceContext } from './context.ts'
import { checkUrl, refusal } from './guard.ts'
import { stateOf, tokenOf } from './owners.ts'
import { countDropped, countWaiting, deleteWebhook, ownWebhookId, signedHeaders, signingKey } from './webhooks.ts'

const webhooksAtOnce = 16
const eventsAtOnce = 8
/** Then a busy webhook gives its place to another. */
const turnMs = 10_000
/** The longest that a pinner's closing waits for the configuration's webhook. */
const lastCallMs = 10_000

interface Receiver {
  url: URL
  key: Buffer
  /** The operator's own address needs none. */
  guard?: AddressGuard
}

/** The events that are due, and that no earlier event of the same pin is ahead of. */
function ready(db: Database, dueBy = Date.now()): SelectQueryBuilder<Tables, 'deliveries', Record<never, never>> {
  return db
    .selectFrom('deliveries')
    .where('deliveries.due_at', '<=', dueBy)
    .where(({ not, exists, selectFrom }) =>
      not(
        exists(
          selectFrom('deliveries as earlier')
            .select('earlier.id')
            .whereRef('earlier.webhook_id', '=', 'deliveries.webhook_id')
            .whereRef('earlier.pin_id', '=', 'deliveries.pin_id')
            .whereRef('earlier.position', '<', 'deliveries.position'),
        ),
      ),
    )
}

type Webhook = WebhookRow | OwnWebhook

async function receiverOf(context: ServiceContext, webhook: Webhook): Promise<Receiver> {
  if ('secret' in webhook) {
    const url = checkUrl(webhook.url, () => true, 'webhook.url')
    return { url, key: Buffer.from(webhook.secret.slice('whsec_'.length), 'base64') }
  }
  const key = await context.key()
  const url = new URL(key.open(webhook.sealed_url, webhook.id))
  return { url, key: signingKey(key, webhook.id), guard: context.guard }
}

/** Follows no redirect and reads no body. */
async function post(context: ServiceContext, webhook: Webhook, event: DeliveryRow, stop: AbortSignal): Promise<void> {
  const { url, key, guard } = await receiverOf(context, webhook)
  const timeoutMs = parseDuration(context.settings.webhooks?.timeout ?? '10s')
  const late = new CarpinError('timeout', `${url.host} did not answer within ${formatDuration(timeoutMs)}`)
  const response = await withDeadline(timeoutMs, late, [stop], (signal) =>
    request(url, {
      method: 'POST',
      body: event.body,
      signal,
      guard,
      headers: signedHeaders(key, event.id, event.body),
      // The signature is no credential, and a password on plain http was refused when the webhook was made.
      allowInsecure: true,
    }),
  )
  if (!response.ok) throw refusal(response, url)
  response.discard()
}

async function recordFailure(context: ServiceContext, event: DeliveryRow, error: CarpinError): Promise<void> {
  const { db } = context.ledger
  const { attempts = 20, minDelay = '5s', maxDelay = '6h' } = context.settings.webhooks ?? {}
  const failures = event.failures + 1
  const maxDelayMs = parseDuration(maxDelay)
  const policy = { attempts, minDelayMs: parseDuration(minDelay), maxDelayMs, maxRetryAfterMs: maxDelayMs }
  // Whatever the receiver answered, its owner may yet mend it.
  const due_at = nextTry(policy, failures, { retryable: true, retryAfterMs: error.retryAfterMs })
  if (due_at === undefined) {
    await countDropped(db, event.webhook_id, error.message)
    await db.deleteFrom('deliveries').where('id', '=', event.id).execute()
    context.notify({ level: 'warn', message: `Gave up on an event for webhook ${event.webhook_id}: ${error.message}` })
    return
  }
  await db.updateTable('deliveries').set({ failures }).where('id', '=', event.id).execute()
  // The pin's later events wait too, so that looking for due work need not pass over them.
  await db
    .updateTable('deliveries')
    .set({ due_at })
    .where('webhook_id', '=', event.webhook_id)
    .where('pin_id', '=', event.pin_id)
    .execute()
  await db.updateTable('webhooks').set({ error: error.message }).where('id', '=', event.webhook_id).execute()
}

async function deliver(
  context: ServiceContext,
  webhook: Webhook,
  event: DeliveryRow,
  signal: AbortSignal,
): Promise<void> {
  const { db } = context.ledger
  try {
    await post(context, webhook, event, signal)
  } catch (error) {
    signal.throwIfAborted()
    return recordFailure(context, event, toCarpinError(error))
  }
  await db
    .updateTable('webhooks')
    .set({ delivered_at: Date.now(), error: null })
    .where('id', '=', event.webhook_id)
    .execute()
  await db.deleteFrom('deliveries').where('id', '=', event.id).execute()
}

/** Undefined if it is not there any more, or for the configuration's, if this process has none. */
async function findWebhook({ ledger: { db }, ownWebhook }: ServiceContext, id: string): Promise<Webhook | undefined> {
  if (id === ownWebhookId) return ownWebhook
  const webhook = await db.selectFrom('webhooks').selectAll().where('id', '=', id).executeTakeFirst()
  const token = webhook && (await tokenOf(db, webhook.owner))
  if (webhook && (!token || stateOf(token) === 'active')) return webhook
  await deleteWebhook(db, id)
  return undefined
}

function nextEvents(db: Database, id: string, dueBy?: number): Promise<DeliveryRow[]> {
  return ready(db, dueBy).selectAll().where('webhook_id', '=', id).orderBy('due_at').limit(eventsAtOnce).execute()
}

async function takeTurn(context: ServiceContext, id: string, signal: AbortSignal): Promise<void> {
  const { db } = context.ledger
  for (const until = Date.now() + turnMs; Date.now() < until; signal.throwIfAborted()) {
    const webhook = await findWebhook(context, id)
    if (!webhook) return
    const events = await nextEvents(db, id)
    if (events.length === 0) return
    // Nobody is told of a change that a power cut could still undo.
    await context.ledger.durable()
    await allEnded(events.map((event) => deliver(context, webhook, event, signal)))
  }
}

function warnOfKeptEvents({ notify }: ServiceContext, cause: unknown): void {
  notify({
    level: 'warn',
    message: `Events for the webhook are kept for the next run: ${toCarpinError(cause).message}`,
  })
}

export function webhookChore(context: ServiceContext): Chore {
  const { ledger, ownWebhook } = context
  let skipsOwn = !ownWebhook
  return {
    kind: 'webhook',
    concurrency: webhooksAtOnce,
    async due(limit) {
      const longestWaiting = ready(ledger.db)
        .select('webhook_id')
        .$if(skipsOwn, (events) => events.where('webhook_id', '!=', ownWebhookId))
        .groupBy('webhook_id')
        .orderBy(({ fn }) => fn.min('due_at'))
      return (await longestWaiting.limit(limit).execute()).map((row) => row.webhook_id)
    },
    async run(id, stop) {
      if (id !== ownWebhookId || !ownWebhook?.problem) {
        return ledger.locks.ifFree(`webhook:${id}`, (signal) => takeTurn(context, id, signal), { signal: stop })
      }
      // Trying would use up the events' tries.
      if (!skipsOwn) warnOfKeptEvents(context, ownWebhook.problem)
      skipsOwn = true
    },
  }
}

/**
 * Sends what waits for the configuration's webhook, since no server may be running. It stops at the first failure, which
 * costs no event a try: the next run sends the rest.
 */
export async function deliverOwnEvents(context: ServiceContext): Promise<void> {
  const { ledger, ownWebhook } = context
  const { db, locks } = ledger
  if (!ownWebhook) return
  async function send(webhook: Webhook, signal: AbortSignal): Promise<void> {
    for (;;) {
      const events = await nextEvents(db, ownWebhookId, Number.MAX_SAFE_INTEGER)
      if (events.length === 0) return
      await ledger.durable()
      await allEnded(
        events.map(async (event) => {
          await post(context, webhook, event, signal)
          await db.deleteFrom('deliveries').where('id', '=', event.id).execute()
        }),
      )
    }
  }
  const late = new CarpinError('timeout', `it did not take them all within ${formatDuration(lastCallMs)}`)
  try {
    if ((await countWaiting(db, ownWebhookId)) === 0) return
    if (ownWebhook.problem) throw ownWebhook.problem
    await withDeadline(lastCallMs, late, [], (signal) =>
      locks.ifFree(`webhook:${ownWebhookId}`, (held) => send(ownWebhook, held), { signal }),
    )
  } catch (error) {
    warnOfKeptEvents(context, error)
  }
}
