import type { CID } from 'multiformats/cid'
import type { Ledger } from '../ledger/ledger.ts'
import type { Store } from '../store/store.ts'
import { rootKey } from '../util/cid.ts'

/** A block shared by thousands of roots needs no more than a few of them. */
const mostHolders = 50

/** Each provider with a copy of this root, or of one that contains it, and that copy's CID as it spells it. */
export async function holdersOf(ledger: Ledger, store: Store, root: CID): Promise<Map<string, string>> {
  const key = rootKey(root)
  const copies = await ledger.db
    .selectFrom('copies')
    .select(['root', 'provider', 'cid', 'state'])
    .where('root', 'in', [key, ...(await store.rootsHolding(root)).slice(0, mostHolders)])
    .where((copy) => copy.or([copy('state', 'in', ['pinned', 'accepted', 'lost']), copy('damaged', '=', 1)]))
    .execute()
  const rank = (copy: (typeof copies)[number]): number =>
    Number(copy.state !== 'pinned') * 2 + Number(copy.root !== key)
  const holders = new Map<string, string>()
  for (const { provider, cid } of copies.sort((a, b) => rank(a) - rank(b))) {
    if (!holders.has(provider)) holders.set(provider, cid)
  }
  return holders
}
