import { createReadStream } from 'node:fs'
import { tmpdir } from 'node:os'
import { CID } from 'multiformats/cid'
import { readCar } from '../../format/car/read.ts'
import type { BlockSource } from '../../format/car/types.ts'
import { BlockSpool } from '../../store/block-spool.ts'
import { parseCid } from '../../util/cid.ts'
import { CarpinError, toCarpinError } from '../../util/errors.ts'
import { type Chain, checkKnown, verifyChain } from './chain.ts'
import { loadBlock, maxBlockSize, openReceipt, refusal, toReceipt } from './format.ts'
import { pagesOf, readManifest } from './manifest.ts'
import type { CarInput, Receipt, VerifiedChain, VerifyReceiptsOptions } from './types.ts'

/** Verifies a CAR that holds one whole chain and nothing else. `accept` may still refuse it, or keep it. */
export async function verifyCar(
  car: CarInput,
  options: VerifyReceiptsOptions,
  accept?: (chain: Chain, blocks: BlockSource) => Promise<void>,
): Promise<VerifiedChain> {
  if (options?.anchor === undefined) throw new CarpinError('invalid_argument', 'A chain is checked against its anchor')
  const { signal, onEntry } = options
  const anchor = parseCid(options.anchor)
  const known = options.head === undefined ? undefined : parseCid(options.head).toString()
  const spool = new BlockSpool(async () => tmpdir())
  try {
    const { roots, unused } = await readBlocks(car, spool, signal)
    if (!roots[0]) throw new CarpinError('invalid_car', 'The CAR names no root, so it holds no chain')
    const chain = await verifyChain(spool, roots[0], { anchor, signal })
    await checkWhole(spool, chain, unused, signal)
    await refuseStrays(spool, chain, unused)
    if (roots.length > 1) throw refusal(`was changed: its CAR names ${roots.length} roots, and a chain has one`)
    if (known) checkKnown(chain, { cid: known })
    const head = chain.first
    for await (const _ of readManifest(spool, head, signal));
    await accept?.(chain, spool)
    if (onEntry) for await (const entry of readManifest(spool, head, signal)) await onEntry(entry)
    return { ...head, keys: keysOf(chain) }
  } catch (error) {
    throw toCarpinError(error, `Cannot read ${typeof car === 'string' ? car : 'the CAR'}`)
  } finally {
    await spool.discard()
  }
}

/** In the order of their first use. */
function keysOf(chain: Chain): string[] {
  const newestFirst = [chain.first.nextKey]
  for (const { signer } of chain) if (signer !== newestFirst.at(-1)) newestFirst.push(signer)
  return [...new Set(newestFirst.reverse())]
}

async function readBlocks(
  car: CarInput,
  spool: BlockSpool,
  signal: AbortSignal | undefined,
): Promise<{ roots: CID[]; unused: Set<string> }> {
  const chunks = typeof car === 'string' ? createReadStream(car) : car instanceof Uint8Array ? [car] : car
  let roots: CID[] = []
  const unused = new Set<string>()
  try {
    for await (const { cid, bytes } of readCar(chunks, { signal, maxBlockSize, onRoots: (named) => (roots = named) })) {
      // A CID's text is made a letter at a time, and weighs kilobytes until it is copied.
      unused.add(Buffer.from(cid.toString()).toString())
      await spool.put(cid, bytes)
    }
  } catch (error) {
    if (!(error instanceof CarpinError) || error.code !== 'invalid_block') throw error
    throw refusal(`was changed: ${error.message.replace(/^Block/, 'block')}`)
  }
  return { roots, unused }
}

/** Takes each block that the chain needs out of `unused`. */
async function checkWhole(spool: BlockSpool, chain: Chain, unused: Set<string>, signal?: AbortSignal): Promise<void> {
  for (const receipt of chain) {
    unused.delete(receipt.cid)
    if (receipt.manifest) unused.delete(receipt.manifest.cid)
    for (const page of await pagesOf(spool, receipt, signal)) {
      if (!spool.has(page)) await loadBlock(spool, page, `a page of receipt ${receipt.sequence}`)
      unused.delete(page.toString())
    }
  }
}

/** A receipt that the root does not lead to, yet signed by the right key, shows what was done to the chain. */
async function refuseStrays(spool: BlockSpool, chain: Chain, strays: Set<string>): Promise<void> {
  if (strays.size === 0) return
  const byCid = new Map(Array.from(chain, (receipt) => [receipt.cid, receipt]))
  for (const stray of strays) {
    const block = await loadBlock(spool, CID.parse(stray), 'a block')
    let found: { receipt: Receipt; earlier: Receipt | undefined }
    try {
      const statement = openReceipt(block)
      found = { receipt: toReceipt(block.cid, statement), earlier: byCid.get(String(statement.previous)) }
    } catch {
      continue
    }
    const { receipt, earlier } = found
    if (earlier?.nextKey !== receipt.signer) continue
    throw refusal(
      earlier.cid === chain.first.cid
        ? `was rolled back: its root is receipt ${earlier.sequence}, and the CAR also holds the next one (${stray})`
        : `was forked: two receipts follow receipt ${earlier.sequence}, and one is ${stray}`,
    )
  }
  for (const stray of strays) throw refusal(`was changed: block ${stray} is no part of it`)
}
