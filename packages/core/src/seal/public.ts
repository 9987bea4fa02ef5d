import type { ChainCar, VerifiedChain, VerifyReceiptsOptions } from './types.ts'

export type {
  DecryptOptions,
  EncryptOptions,
  ManifestAudit,
  ManifestEntry,
  Receipt,
  SigningKey,
  VerifiedChain,
  VerifyReceiptsOptions,
} from './types.ts'

/** Checks a chain of receipts in a CAR, with no network and no home. Throws, with the reason, unless all of it holds. */
export async function verifyReceipts(car: ChainCar, options: VerifyReceiptsOptions): Promise<VerifiedChain> {
  return (await import('./receipts/verify-car.ts')).verifyCar(car, options)
}
