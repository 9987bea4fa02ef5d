// Our own chain as a CAR: out to a file or to providers, and back in.
import { CID } from 'multiformats/cid'
import { exportDag, missingBlock, walkDag } from '../../format/car/walk.ts'
import { pinCar } from '../../pins/add.ts'
import type { Pin } from '../../pins/pin.ts'
import { parseCid } from '../../util/cid.ts'
import { CarpinError } from '../../util/errors.ts'
import type { CallOptions } from '../../util/progress.ts'
import type { Context } from '../context.ts'
import { whyKeep } from '../versions.ts'
import { checkKnown } from './chain.ts'
import { chainMetaKey } from './entries.ts'
import { appendReceipt, hasReceipt, lastReceipt, ledgerBlocks, makeCurrent, ownReceipt, putBlock } from './records.ts'
import { takingTurns } from './sign.ts'
import type { CarInput, Receipt } from './types.ts'
import { verifyCar } from './verify-car.ts'

interface HeadOptions extends CallOptions {
  head?: CID | string | undefined
}

async function headOf({ ledger }: Context, { head }: HeadOptions): Promise<Receipt> {
  const receipt = await (head === undefined ? lastReceipt(ledger.db) : ownReceipt(ledger.db, parseCid(head)))
  if (receipt) return receipt
  throw new CarpinError('not_found', 'No receipt has been signed', { hint: 'Sign one with "carpin receipt".' })
}

export async function* exportReceipts(context: Context, options: HeadOptions): AsyncGenerator<Uint8Array> {
  const blocks = ledgerBlocks(context.ledger.db)
  const head = CID.parse((await headOf(context, options)).cid)
  yield* exportDag(head, (cid) => blocks.getBlock(cid), { signal: options.signal })
}

export async function pinReceipts(
  context: Context,
  options: HeadOptions & { to?: string[] | undefined; copies?: number | undefined },
): Promise<Pin> {
  const { cid, anchor, sequence } = await headOf(context, options)
  const ofChain = { [chainMetaKey]: anchor }
  const want = { ...options, name: 'carpin-receipts', meta: { ...ofChain, sequence: String(sequence) } }
  const [pin] = (await pinCar(context, exportReceipts(context, { ...options, head: cid }), want)) as [Pin]
  if (pin.state !== 'pinned') return pin

  // The new CAR holds every block of the earlier ones.
  const holders = new Set(pin.copies.flatMap(({ provider, state }) => (state === 'pinned' ? provider : [])))
  const needless: string[] = []
  for await (const old of context.pins.list({ owner: pin.owner, meta: ofChain })) {
    if (!(Number(old.meta.sequence) < sequence && old.copies.every(({ provider }) => holders.has(provider)))) continue
    const reason = await whyKeep(context, old, pin, { signal: options.signal })
    if (reason === undefined) needless.push(old.id)
    else context.notify({ level: 'warn', message: `The earlier receipts, ${old.cid}, stay pinned, since ${reason}.` })
  }
  if (needless.length > 0) await context.pins.drop(needless, { signal: options.signal })
  return pin
}

export async function importReceipts(
  context: Context,
  car: CarInput,
  options: CallOptions & { anchor: CID | string },
): Promise<Receipt> {
  const { ledger } = context
  const { keys: _, ...head } = await verifyCar(car, options, (chain, blocks) =>
    takingTurns(context, options, async (signal) => {
      const newest = chain.first
      const last = await lastReceipt(ledger.db)
      if (last && last.anchor !== newest.anchor) {
        throw new CarpinError('already_exists', `The ledger has another chain, with the anchor ${last.anchor}`)
      }
      if (last) checkKnown(chain, last)
      const walk = walkDag(CID.parse(newest.cid), (cid) => blocks.getBlock(cid), { signal })
      for await (const { cid, bytes, visit } of walk) {
        if (!bytes) throw missingBlock(visit)
        await putBlock(ledger.db, { cid, bytes })
      }
      await ledger.transaction(async (db) => {
        for (const receipt of [...chain].reverse()) {
          if (!(await hasReceipt(db, receipt.cid))) await appendReceipt(db, receipt)
        }
        await makeCurrent(db, newest.nextKey, Date.parse(newest.date))
      })
      await ledger.durable()
    }),
  )
  return head
}
