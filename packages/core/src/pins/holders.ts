import type { CID } from 'multiformats/cid'
import type { Ledger } from '../ledger/ledger.ts'
import type { CopyRow } from '../ledger/tables/pins.ts'
import type { Store } from '../store/store.ts'
import { rootKey } from '../util/cid.ts'
import { isConfirmed, mayHoldBlocks } from './state.ts'

/** A block shared by thousands of roots needs no more than a few of them. */
const mostHolders = 50

/** Each provider with a copy of this root, or of one that contains it, and that copy's CID as it spells it. */
export async function holdersOf(ledger: Ledger, store: Store, root: CID): Promise<Map<string, string>> {
  const key = rootKey(root)
  const copies = await ledger.db
    .selectFrom('copies')
    .selectAll()
    .where('root', 'in', [key, ...(await store.rootsHolding(root)).slice(0, mostHolders)])
    .execute()
  const rank = (copy: CopyRow): number => Number(!isConfirmed(copy)) * 2 + Number(copy.root !== key)
  const holders = new Map<string, string>()
  for (const { provider, cid } of copies.filter(mayHoldBlocks).sort((a, b) => rank(a) - rank(b))) {
    if (!holders.has(provider)) holders.set(provider, cid)
  }
  return holders
}
