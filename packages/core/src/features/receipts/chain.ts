// The rules that make receipts a chain.
import type { CID } from 'multiformats/cid'
import type { BlockSource } from '../../format/car/types.ts'
import { parseCid } from '../../util/cid.ts'
import { PackedList } from '../../util/packed-list.ts'
import { loadBlock, openReceipt, refusal, toReceipt } from './format.ts'
import type { Receipt } from './types.ts'

/** Newest first. */
export type Chain = PackedList<Receipt>

/** A receipt seen before. With its sequence, a rollback can be told from a fork. */
export interface KnownHead {
  cid: string
  sequence?: number | undefined
}

export interface ChainOptions {
  anchor: CID | string
  /** A receipt of this chain that was verified before: the walk ends there. */
  trusted?: Required<KnownHead> | undefined
  signal?: AbortSignal | undefined
}

/** Verifies a chain from `head` back to its anchor, and gives its receipts, newest first. */
export async function verifyChain(source: BlockSource, head: CID, options: ChainOptions): Promise<Chain> {
  const { trusted, signal } = options
  const anchor = parseCid(options.anchor).toString()
  let chain: Chain | undefined
  let later: Receipt | undefined
  for (let cid: CID | null = head; cid; ) {
    const what: string = later ? `the receipt before number ${later.sequence}` : 'its newest receipt'
    const statement = openReceipt(await loadBlock(source, cid, what, signal))
    const receipt = toReceipt(cid, statement)
    if (later) checkStep(receipt, later)
    if ((statement.previous === null) !== (receipt.sequence === 1)) {
      const place = statement.previous ? 'follows another' : 'comes first'
      throw refusal(`was reordered: receipt ${receipt.sequence} (${cid}) ${place}`)
    }
    if (receipt.anchor !== anchor) {
      throw refusal(`does not start at the anchor ${anchor}: receipt ${receipt.sequence} belongs to another chain`)
    }
    chain?.push(receipt)
    chain ??= new PackedList(receipt)
    later = receipt
    cid = receipt.cid === trusted?.cid ? null : statement.previous
  }
  if (trusted) checkKnown(chain as Chain, trusted)
  return chain as Chain
}

function checkStep(earlier: Receipt, later: Receipt): void {
  if (later.sequence !== earlier.sequence + 1) {
    throw refusal(`was reordered: receipt ${later.sequence} (${later.cid}) follows receipt ${earlier.sequence}`)
  }
  if (later.signer !== earlier.nextKey) {
    throw refusal(
      `has a key that does not count: receipt ${later.sequence} is signed by ${later.signer}, and the one before hands over to ${earlier.nextKey}`,
    )
  }
}

/** Throws unless the chain, newest first, holds a receipt that was seen before. */
export function checkKnown(chain: Chain, { cid, sequence }: KnownHead): void {
  let rival: Receipt | undefined
  for (const receipt of chain) {
    if (receipt.cid === cid) return
    if (receipt.sequence === sequence) rival = receipt
  }
  const head = chain.first
  if (sequence === undefined) {
    throw refusal(`was rolled back or forked: it ends at receipt ${head.sequence}, and does not hold ${cid}`)
  }
  if (head.sequence < sequence) {
    throw refusal(
      `was rolled back: it ends at receipt ${head.sequence}, and receipt ${sequence} (${cid}) was seen before`,
      'Get a newer copy of the chain.',
    )
  }
  throw refusal(`was forked: its receipt ${sequence} is ${rival?.cid}, and ${cid} was seen in that place before`)
}
