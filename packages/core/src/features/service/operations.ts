import { InFlight } from '../../util/in-flight.ts'
import type { Context } from '../context.ts'
import { createCollections } from './collections/collections.ts'
import { leaveCollections } from './collections/members.ts'
import { serviceContext } from './context.ts'
import { createJobs } from './jobs/jobs.ts'
import { jobChore } from './jobs/run.ts'
import { replaceChore } from './requests/replace.ts'
import { createRequests } from './requests/requests.ts'
import { refund } from './tokens/quota.ts'
import { createTokens } from './tokens/tokens.ts'
import type { ServiceOperations } from './types.ts'
import { readUsage } from './usage.ts'
import { webhookChore } from './webhooks/deliver.ts'
import { recordEvent } from './webhooks/outbox.ts'
import { createWebhooks } from './webhooks/webhooks.ts'

export type { ServiceOperations }

export function serviceOperations(parts: Context): ServiceOperations {
  const context = serviceContext(parts)
  const { ledger, pins, providers, chores } = context
  pins.setQuota(context.quota)
  pins.onChange(async (change, db) => {
    await refund(ledger, change, db)
    await leaveCollections(change, db)
    await recordEvent(context, change, db)
  })
  for (const chore of [replaceChore, jobChore, webhookChore]) chores.add(chore(context))
  // Their methods are one level down, so they get the one error shape here.
  const calls = new InFlight(context.closing)
  return {
    tokens: calls.track(createTokens(context)),
    requests: calls.track(createRequests(context)),
    jobs: calls.track(createJobs(context)),
    collections: calls.track(createCollections(context)),
    webhooks: calls.track(createWebhooks(context)),
    usage: (owner) => readUsage(ledger.db, [...providers.keys()], owner),
  }
}
