// Verifying with a memory: the ledger keeps the newest receipt seen for each anchor.
import type { CID } from 'multiformats/cid'
import type { BlockSource } from '../../format/car/types.ts'
import { parseCid } from '../../util/cid.ts'
import type { Context } from '../context.ts'
import { checkKnown, verifyChain } from './chain.ts'
import { loadBlock, openReceipt, toReceipt } from './format.ts'
import { knownHead, rememberHead } from './records.ts'
import type { CarInput, Receipt, VerifiedChain, VerifyReceiptsOptions } from './types.ts'
import { verifyCar } from './verify-car.ts'

export interface FollowOptions {
  anchor: CID | string
  /** With `false`, the head is checked against what is remembered, and not recorded. */
  remember?: boolean | undefined
  signal?: AbortSignal | undefined
}

/** Verifies the receipts that are new since the last call. `source` gives verified blocks, as the retriever does. */
export function followChain(
  { ledger }: Pick<Context, 'ledger'>,
  source: BlockSource,
  head: CID,
  options: FollowOptions,
): Promise<Receipt> {
  const anchor = parseCid(options.anchor).toString()
  const follow = async (signal: AbortSignal): Promise<Receipt> => {
    const { first: newest } = await verifyChain(source, head, {
      anchor,
      signal,
      trusted: await knownHead(ledger.db, anchor),
    })
    if (options.remember !== false) await rememberHead(ledger.db, newest)
    return newest
  }
  return ledger.locks.holding(`chain:${anchor}`, follow, { signal: options.signal })
}

/** The anchor that a receipt claims. It proves nothing until `followChain` has passed. */
export async function claimedAnchor(source: BlockSource, head: CID, signal?: AbortSignal): Promise<string> {
  return toReceipt(head, openReceipt(await loadBlock(source, head, 'its newest receipt', signal))).anchor
}

export function verifyKnownCar(
  { ledger }: Context,
  car: CarInput,
  options: VerifyReceiptsOptions,
): Promise<VerifiedChain> {
  return verifyCar(car, options, (chain) => {
    const head = chain.first
    const compare = async (): Promise<void> => {
      const known = await knownHead(ledger.db, head.anchor)
      if (known) checkKnown(chain, known)
      await rememberHead(ledger.db, head)
      await ledger.durable()
    }
    return ledger.locks.holding(`chain:${head.anchor}`, compare, { signal: options.signal })
  })
}
