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

/** The text of a file of keys or a passphrase, from a path or a stream, in any common encoding and with `\n` line ends. */
export async function readKeyFile(source: string | AsyncIterable<Uint8Array>): Promise<string> {
  return (await import('../text.ts')).readText(source, { maxSize: 2 ** 20 })
}
