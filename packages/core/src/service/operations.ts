import type { Context } from '../context.ts'
import { createQuota, refund } from './tokens/quota.ts'
import { createTokens } from './tokens/tokens.ts'
import type { ServiceOperations } from './types.ts'
import { readUsage } from './usage.ts'

export type { ServiceOperations }

export function serviceOperations(context: Context): ServiceOperations {
  const { ledger, pins, providers } = context
  pins.setQuota(createQuota(ledger))
  pins.onChange((change, db) => refund(ledger, change, db))
  return {
    tokens: createTokens(context),
    usage: (owner) => readUsage(ledger.db, [...providers.keys()], owner),
  }
}
