// A signed chain of receipts: mirrors what its newest one lists, and the chain itself.
import * as dagCbor from '@ipld/dag-cbor'
import type { CID } from 'multiformats/cid'
import { parseAddress } from '../../format/address.ts'
import { readCar } from '../../format/car/read.ts'
import type { BlockSource } from '../../format/car/types.ts'
import { exportDag } from '../../format/car/walk.ts'
import { BlockSpool } from '../../store/block-spool.ts'
import { parseCid } from '../../util/cid.ts'
import { CarpinError, toCarpinError } from '../../util/errors.ts'
import { followChain } from '../receipts/follow.ts'
import { readManifest } from '../receipts/manifest.ts'
import type { SetAddress } from './address.ts'
import { currentRoot, type Reading, type SetContents, type WantedPin } from './contents.ts'
import { bytesOf } from './document.ts'

export async function readChain(reading: Reading, source: SetAddress): Promise<SetContents> {
  const { context, options } = reading
  const { anchor, signal } = options
  if (anchor === undefined) {
    throw new CarpinError('invalid_argument', 'A signed chain is followed from its anchor', {
      hint: 'Pass --anchor CID.',
    })
  }
  parseCid(anchor)
  const remember = !options.dryRun && !options.check
  return withChain(reading, source, async (head, blocks) => {
    const receipt = await followChain(context, blocks, head, { anchor, signal, remember })
    const wanted: WantedPin[] = []
    for await (const { name, root, size } of readManifest(blocks, receipt, signal)) {
      // Content that the owner has never seen is not to be had.
      if (size > 0) wanted.push({ name, cid: parseCid(root) })
    }
    if (wanted.length === 0) return { format: 'chain', wanted, problems: [] }
    if (remember && blocks !== context.retriever && !(await context.store.describe(head))?.stored) {
      const car = exportDag(head, (cid) => blocks.getBlock(cid))
      for (const held of await context.store.importCar(car, { signal })) await held.release()
    }
    return { format: 'chain', wanted: [...wanted, { name: `receipts ${receipt.anchor}`, cid: head }], problems: [] }
  })
}

/** A chain links only backwards, so its source must give the newest receipt: by pointing to it, or as a CAR's root. */
export async function withChain<T>(
  reading: Reading,
  source: SetAddress,
  use: (head: CID, blocks: BlockSource) => Promise<T>,
): Promise<T> {
  const { context, options } = reading
  if (source.kind === 'name' || source.kind === 'content') {
    const head = source.kind === 'name' ? await currentRoot(reading, source.address) : parseAddress(source.address).root
    if (head.code === dagCbor.code) return use(head, context.retriever)
    throw new CarpinError('invalid_input', `${source.label} leads to ${head}, which is not a receipt`, {
      hint: 'It must point to the CID of the newest receipt.',
    })
  }
  const spool = new BlockSpool(() => context.store.scratchFolder())
  try {
    let head: CID | undefined
    const onRoots = ([root]: CID[]): void => {
      head = root
    }
    for await (const { cid, bytes } of readCar(bytesOf(reading, source), { signal: options.signal, onRoots })) {
      await spool.put(cid, bytes)
    }
    if (!head) throw new CarpinError('invalid_car', `${source.label} names no root, so it holds no chain`)
    return await use(head, spool)
  } catch (error) {
    throw toCarpinError(error, `Cannot read ${source.label}`)
  } finally {
    await spool.discard()
  }
}
