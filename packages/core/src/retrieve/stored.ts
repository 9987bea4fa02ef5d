import type { CID } from 'multiformats/cid'
import type { BlockSource } from '../car/types.ts'
import { CarpinError } from '../errors.ts'

/** A block that has rotted on disk counts as missing, so that it is fetched again. */
export async function storedBlock(store: BlockSource, cid: CID): Promise<Uint8Array | undefined> {
  try {
    return await store.getBlock(cid)
  } catch (error) {
    if (error instanceof CarpinError && error.code === 'invalid_block') return undefined
    throw error
  }
}
