import type { CID } from 'multiformats/cid'
import type { Pin } from '../../pins/pin.ts'
import type { CallOptions } from '../../util/progress.ts'

export interface SigningKey {
  /** The public key, as a `did:key`. */
  did: string
  /** `unused`: a key file that the ledger does not know. */
  state: 'current' | 'retired' | 'unused'
  /** RFC 3339. */
  created?: string | undefined
  /** The private key's file, if this home has it. */
  file?: string | undefined
}

export interface Receipt {
  cid: string
  /** The first receipt of its chain. */
  anchor: string
  /** 1 for the anchor. */
  sequence: number
  /** RFC 3339, by the signer's clock. */
  date: string
  signer: string
  /** The key that may sign the next receipt. It differs from `signer` in a rotation. */
  nextKey: string
  /** Undefined only where a chain begins with a rotation. */
  manifest?: { cid: string; date: string; pins: number } | undefined
}

export interface ManifestAudit {
  verdict: string
  /** RFC 3339. */
  date: string
  /** How many blocks were fetched and hashed. */
  checked: number
}

/** One pin, as a receipt records it. */
export interface ManifestEntry {
  name: string
  root: string
  size: number
  state: string
  /** Whether the signer's store had the CAR. */
  stored: boolean
  /** The last audit of that CAR. */
  audit?: ManifestAudit | undefined
  copies: { provider: string; state: string; audit?: ManifestAudit | undefined }[]
}

export interface VerifyReceiptsOptions extends CallOptions {
  /** The first receipt's CID, from a source that you trust. */
  anchor: CID | string
  /** A receipt seen before. A chain without it was rolled back or forked. */
  head?: CID | string | undefined
  /** Gets each pin in the newest manifest, once the whole chain has passed. */
  onEntry?: ((entry: ManifestEntry) => void | Promise<void>) | undefined
}

/** The newest receipt of a chain that has passed. */
export interface VerifiedChain extends Receipt {
  /** Its keys, oldest first. */
  keys: string[]
}

/** A path, bytes or a stream. */
export type CarInput = string | Uint8Array | AsyncIterable<Uint8Array>

export interface SealOperations {
  /** Makes the first signing key. With `force` it replaces the current one, and the next receipt starts a new chain. */
  newKey(options?: CallOptions & { force?: boolean | undefined }): Promise<SigningKey>
  /** Oldest first. */
  keys(): Promise<SigningKey[]>
  /** Makes a new key, and gives the receipt in which the old one signs it. */
  rotateKey(options?: CallOptions): Promise<Receipt>
  /** Signs a manifest of all pins, or of one owner's. It makes a key if there has never been one. */
  signReceipt(options?: CallOptions & { owner?: string | undefined }): Promise<Receipt>
  /** The current chain's newest receipt. */
  lastReceipt(): Promise<Receipt | undefined>
  /** The chain up to `head`, by default its newest receipt, as a CAR. */
  exportReceipts(options?: CallOptions & { head?: CID | string | undefined }): AsyncIterable<Uint8Array>
  /** Pins that CAR, and lets go of earlier pins of the chain that it makes needless. */
  pinReceipts(
    options?: CallOptions & { head?: CID | string | undefined; to?: string[] | undefined; copies?: number | undefined },
  ): Promise<Pin>
  /** Takes this home's own chain back from a CAR, after the ledger was lost or restored from an older backup. */
  importReceipts(car: CarInput, options: CallOptions & { anchor: CID | string }): Promise<Receipt>
  /** Like the top-level `verifyReceipts`, and also checks against the last head that this ledger saw, and records it. */
  verifyReceipts(car: CarInput, options: VerifyReceiptsOptions): Promise<VerifiedChain>
}
