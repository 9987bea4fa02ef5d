import type { CID } from 'multiformats/cid'

const maxBytes = 16 * 2 ** 20
const maxBlockSize = 128 * 1024
/** What an entry costs besides its bytes. */
const overhead = 256
/** How long a block can outlive its removal by another process. */
const lifeMs = 2000

const keyOf = ({ multihash: { bytes } }: CID): string => Buffer.from(bytes).toString('latin1')

/** Small verified blocks that were just read, each with the root that holds it. They are copied in and out. */
export class BlockCache {
  /** Oldest first. */
  readonly #blocks = new Map<string, { bytes: Uint8Array; root: string; expires: number }>()
  #size = 0

  get(cid: CID): { bytes: Uint8Array; root: string } | undefined {
    const block = this.#blocks.get(keyOf(cid))
    return block && block.expires > Date.now() ? { bytes: Buffer.from(block.bytes), root: block.root } : undefined
  }

  set(cid: CID, bytes: Uint8Array, root: string): void {
    if (bytes.length > maxBlockSize) return
    const [key, now] = [keyOf(cid), Date.now()]
    this.#delete(key)
    for (const [oldest, { expires }] of this.#blocks) {
      if (expires > now && this.#size + bytes.length <= maxBytes) break
      this.#delete(oldest)
    }
    this.#blocks.set(key, { bytes: new Uint8Array(bytes), root, expires: now + lifeMs })
    this.#size += bytes.length + overhead
  }

  clear(): void {
    this.#blocks.clear()
    this.#size = 0
  }

  #delete(key: string): void {
    const block = this.#blocks.get(key)
    if (block && this.#blocks.delete(key)) this.#size -= block.bytes.length + overhead
  }
}
