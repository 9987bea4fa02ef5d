import type { CID } from 'multiformats/cid'
import { hashKey } from '../format/unixfs/read/wanted.ts'

const mostBytes = 32 * 2 ** 20
/** What an entry weighs besides its block. */
const entryBytes = 256

/** Where blocks that come before their turn wait, for a read that may use no disk. The oldest go, to be asked for again. */
export class EarlyBlocks {
  readonly #blocks = new Map<string, Uint8Array>()
  #bytes = 0

  has(cid: CID): boolean {
    return this.#blocks.has(hashKey(cid))
  }

  async getBlock(cid: CID): Promise<Uint8Array | undefined> {
    return this.#blocks.get(hashKey(cid))
  }

  async put(cid: CID, bytes: Uint8Array): Promise<void> {
    if (this.has(cid)) return
    // A view would keep all of the chunk that it came in.
    this.#blocks.set(hashKey(cid), new Uint8Array(bytes))
    this.#bytes += bytes.length + entryBytes
    for (const [key, oldest] of this.#blocks) {
      if (this.#bytes <= mostBytes) break
      this.#blocks.delete(key)
      this.#bytes -= oldest.length + entryBytes
    }
  }
}
