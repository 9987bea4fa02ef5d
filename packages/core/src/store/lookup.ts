import type { CID } from 'multiformats/cid'
import { inlineBlock, sameHash } from '../format/car/hash.ts'
import type { RootRow } from '../ledger/tables/store.ts'
import { parseCid, rootKey } from '../util/cid.ts'
import type { BlockIndex } from './block-index.ts'
import type { StoreParts } from './parts.ts'
import { candidateRows, findRow } from './records.ts'
import { withAnyIndex } from './remove.ts'
import { encodeHead } from './scan.ts'
import type { BlockList, GetBlockOptions, ListedBlock, Store } from './store.ts'
import { ifDamaged, openIndexFile } from './stored-car.ts'

/** Finds blocks in any stored CAR. */
export function blockFinder(parts: StoreParts): Store['getBlock'] {
  const { ledger, pool, blocks, uses } = parts
  /** A reader's next block is most likely in the CAR that held its last. */
  let recent: string | undefined

  async function readFrom(
    key: string,
    cid: CID,
    options?: GetBlockOptions,
    row?: RootRow,
  ): Promise<Uint8Array | undefined> {
    const lease = await pool.lease(key, { readOnly: true, row })
    const bytes = await lease?.getBlock(cid, options).finally(lease.release)
    if (bytes && lease) {
      uses.touch(key)
      blocks.set(cid, bytes, key)
      if (lease.car.row.blocks > 1) recent = key
    }
    return bytes
  }

  return async (cid, options) => {
    const cached = blocks.get(cid)
    if (cached) {
      uses.touch(cached.root)
      return cached.bytes
    }
    const own = rootKey(cid)
    const tried = pool.has(own) ? own : recent && pool.has(recent) ? recent : undefined
    const near = inlineBlock(cid) ?? (tried && (await readFrom(tried, cid, options)))
    if (near) return near
    for await (const row of candidateRows(ledger, cid, { limit: 16, storedOnly: true })) {
      // Many borrowers may lack the block, and an index is one file where a thin root is many.
      const mayLack = row.part !== null && row.loss === null && !pool.has(row.root)
      if (mayLack && !(await withAnyIndex(parts, row, (index) => index.find(cid)))) continue
      const bytes = await readFrom(row.root, cid, options, row)
      if (bytes) return bytes
    }
    return undefined
  }
}

export async function rootsHolding(parts: StoreParts, cid: CID): Promise<string[]> {
  const keys = new Set<string>()
  for await (const row of candidateRows(parts.ledger, cid, { limit: 1000, storedOnly: false })) {
    const isRoot = sameHash(parseCid(row.root), cid)
    if (isRoot || (await withAnyIndex(parts, row, (index) => index.find(cid)))) keys.add(row.root)
  }
  return [...keys].slice(0, 1000)
}

export async function blocksLacking(parts: StoreParts, root: CID, base: string): Promise<ListedBlock[] | undefined> {
  const [row, baseRow] = [await findRow(parts.ledger, rootKey(root)), await findRow(parts.ledger, base)]
  if (!row || !baseRow) return undefined
  return withAnyIndex(parts, row, (index) =>
    withAnyIndex(parts, baseRow, async (other) => {
      const numbers: number[] = []
      await index.compare(other, (number, _, found) => found === undefined && numbers.push(number))
      const bodyStart = encodeHead(root, index.header.rootLength).length
      const blocks: ListedBlock[] = []
      for (const number of numbers) blocks.push(placed(await index.at(number), root, bodyStart))
      return blocks.sort((a, b) => a.offset - b.offset)
    }),
  )
}

/** A block of an index, as it is in the CAR that spells its root as `root` does. */
function placed({ cid, offset, length }: ListedBlock, root: CID, bodyStart: number): ListedBlock {
  return { cid: offset === 0 ? root : cid, offset: bodyStart + offset, length }
}

/** Where a block lies in the root's CAR, from a page or two of its index. Undefined if that cannot say. */
export async function locateBlock(parts: StoreParts, root: CID, cid: CID): Promise<ListedBlock | undefined> {
  const index = await openIndexFile(parts.backend, rootKey(root)).catch(ifDamaged)
  if (!index) return undefined
  const place = await index
    .find(cid)
    .catch(ifDamaged)
    .finally(() => index.close())
  return place && placed({ cid, ...place }, root, encodeHead(root, index.header.rootLength).length)
}

export async function blockList(parts: StoreParts, root: CID): Promise<BlockList | undefined> {
  const key = rootKey(root)
  const row = await findRow(parts.ledger, key)
  if (!row) return undefined
  // A list that is made from a damaged CAR may name blocks that never were.
  const lease = row.loss === null ? await parts.pool.lease(key, { readOnly: true, row }) : undefined
  const file = lease ? undefined : await openIndexFile(parts.backend, key).catch(ifDamaged)
  const use = <T>(read: (index: BlockIndex) => Promise<T>): Promise<T> | undefined =>
    lease ? lease.car.withIndex(read) : file && read(file)
  const close = async (): Promise<void> => (lease ? lease.release() : file?.close())
  const header = await use(async (index) => {
    // With no CAR to make it from again, a damaged page must show now, while the caller can still do without a list.
    if (file) await index.largestBlock()
    return index.header
  })?.catch((error) => close().then(() => ifDamaged(error)))
  if (!header) return undefined

  const bodyStart = encodeHead(root, header.rootLength).length
  async function at(number: number): Promise<ListedBlock> {
    return placed((await use((index) => index.at(number))) as ListedBlock, root, bodyStart)
  }
  return {
    count: header.entries,
    root: { cid: root, offset: bodyStart, length: header.rootLength },
    at,
    async *all() {
      for (let number = 0; number < header.entries; number++) yield await at(number)
    },
    close,
  }
}
