import type { Chore } from '../../ledger/work/chore.ts'
import { InFlight } from '../../util/in-flight.ts'
import type { Context } from '../context.ts'
import { createCollections, leaveCollections } from './collections.ts'
import { serviceContext } from './context.ts'
import { deliverOwnEvents, webhookChore } from './deliver.ts'
import { fetchWithinQuota } from './fetch-room.ts'
import { jobChore } from './job-items.ts'
import { checkJob, createJobs } from './jobs.ts'
import { createCharges, type Reservation, refund, reserve } from './quota.ts'
import { createRequests, type PinRequests, replaceChore } from './requests.ts'
import { type Authenticator, createAuthenticator, createTokens } from './tokens.ts'
import type { JobOptions, ServiceOperations } from './types.ts'
import { createUploadTokens, type UploadTokens, uploadTokenChore } from './upload-tokens.ts'
import { readUsage } from './usage.ts'
import { createWebhooks, recordEvent } from './webhooks.ts'

export function serviceOperations(parts: Context): ServiceOperations {
  const context = serviceContext(parts)

  return {
    tokens: { ...createTokens(context.ledger), createUpload: (options) => createUploadTokens(context).create(options) },
    jobs: createJobs(context),
    collections: createCollections(context),
    webhooks: createWebhooks(context),
    usage: (owner) => readUsage(context, owner),
  }
}

export function serviceChores(parts: Context): Chore[] {
  const context = serviceContext(parts)
  return [replaceChore(context), jobChore(context), webhookChore(context), uploadTokenChore(context)]
}

/** Keeps quotas, collections and webhooks in step with the pins, whichever command changes those. */
export function followPins(parts: Context): void {
  const context = serviceContext(parts)
  const { ledger, pins } = context
  pins.setQuota({ ...createCharges(ledger), fetch: (fetch) => fetchWithinQuota(context, fetch) })
  pins.onChange(async (change, db) => {
    await refund(ledger, change, db)
    await leaveCollections(ledger, change, db)
    await recordEvent(context, change, db)
  })
}

/** Runs as the pinner closes. It never throws, and its wait is bounded. */
export const finishEvents = (parts: Context): Promise<void> => deliverOwnEvents(serviceContext(parts))

/** What a server needs in order to take callers' requests. */
export interface Intake extends Authenticator {
  requests: PinRequests
  uploadTokens: UploadTokens
  reserve<T>(owner: string, bytes: number, work: (reservation: Reservation | undefined) => Promise<T>): Promise<T>
  /** Throws what `jobs.create` would for these options, so that they can be refused before a file is taken. */
  checkJob(owner: string, options: JobOptions): Promise<void>
}

export function createIntake(parts: Context): Intake {
  const context = serviceContext(parts)
  const { ledger, closing } = context
  return new InFlight(closing).track<Intake>({
    ...createAuthenticator(ledger),
    requests: createRequests(context),
    uploadTokens: createUploadTokens(context),
    reserve: (owner, bytes, work) => reserve(ledger, owner, bytes, work),
    checkJob: (owner, options) => checkJob(context, owner, options),
  })
}
