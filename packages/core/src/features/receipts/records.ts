// Chains and keys in the ledger.
import { CID } from 'multiformats/cid'
import type { Block, BlockSource } from '../../format/car/types.ts'
import type { Database } from '../../ledger/ledger.ts'
import type { SigningKeyRow } from '../../ledger/tables/seal.ts'
import { loadBlock, openReceipt, toReceipt } from './format.ts'
import type { Receipt } from './types.ts'

export function ledgerBlocks(db: Database): BlockSource {
  return {
    async getBlock(cid) {
      const row = await db.selectFrom('receipt_blocks').select('bytes').where('cid', '=', `${cid}`).executeTakeFirst()
      return row && new Uint8Array(row.bytes)
    },
  }
}

export async function putBlock(db: Database, { cid, bytes }: Block): Promise<void> {
  await db
    .insertInto('receipt_blocks')
    .values({ cid: cid.toString(), bytes: Buffer.from(bytes) })
    .onConflict((conflict) => conflict.column('cid').doNothing())
    .execute()
}

export function currentKey(db: Database): Promise<SigningKeyRow | undefined> {
  return db.selectFrom('signing_keys').selectAll().orderBy('position', 'desc').limit(1).executeTakeFirst()
}

export async function makeCurrent(db: Database, did: string, created: number): Promise<void> {
  const current = await currentKey(db)
  if (current?.did === did) return
  const position = (current?.position ?? 0) + 1
  await db
    .insertInto('signing_keys')
    .values({ did, position, created_at: created })
    .onConflict((conflict) => conflict.column('did').doUpdateSet({ position }))
    .execute()
}

export async function ownReceipt(db: Database, cid: CID): Promise<Receipt> {
  return toReceipt(cid, openReceipt(await loadBlock(ledgerBlocks(db), cid, 'a receipt in the ledger')))
}

export async function hasReceipt(db: Database, cid: string): Promise<boolean> {
  return (await db.selectFrom('receipts').select('cid').where('cid', '=', cid).executeTakeFirst()) !== undefined
}

/** The head of the chain that the current key continues. */
export async function lastReceipt(db: Database): Promise<Receipt | undefined> {
  const key = await currentKey(db)
  if (!key) return undefined
  const query = db.selectFrom('receipts').select('cid').where('next_key', '=', key.did)
  const row = await query.orderBy('sequence', 'desc').limit(1).executeTakeFirst()
  return row && ownReceipt(db, CID.parse(row.cid))
}

/** Adds a receipt, whose blocks are in the ledger already, to our own chain. Run it in a transaction. */
export async function appendReceipt(db: Database, receipt: Receipt): Promise<void> {
  const { cid, anchor, sequence, signer, nextKey } = receipt
  await db.insertInto('receipts').values({ cid, anchor, sequence, next_key: nextKey }).execute()
  for (const did of new Set([signer, nextKey])) await makeCurrent(db, did, Date.parse(receipt.date))
  await rememberHead(db, receipt)
}

export function knownHead(db: Database, anchor: string): Promise<{ cid: string; sequence: number } | undefined> {
  return db.selectFrom('chain_heads').select(['cid', 'sequence']).where('anchor', '=', anchor).executeTakeFirst()
}

/** What is remembered only moves forward. */
export async function rememberHead(db: Database, { anchor, cid, sequence }: Receipt): Promise<void> {
  await db
    .insertInto('chain_heads')
    .values({ anchor, cid, sequence })
    .onConflict((conflict) =>
      conflict.column('anchor').doUpdateSet({ cid, sequence }).where('chain_heads.sequence', '<', sequence),
    )
    .execute()
}
