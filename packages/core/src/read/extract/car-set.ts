import { type FileHandle, open } from 'node:fs/promises'
import type { CID } from 'multiformats/cid'
import { inlineBlock, verifyBlock } from '../../format/car/hash.ts'
import { type CarBlock, CarParser } from '../../format/car/parser.ts'
import { rootsAmong } from '../../format/car/roots.ts'
import type { BlockSource } from '../../format/car/types.ts'
import { holdStreamErrors } from '../../pack/early-errors.ts'
import { BlockSpool, Locations } from '../../store/block-spool.ts'
import { readAt } from '../../store/files.ts'
import { CarpinError, toCarpinError } from '../../util/errors.ts'
import type { CallOptions } from '../../util/progress.ts'
import { readChunks } from '../../util/read-chunks.ts'
import type { CarSource, InspectedCar } from './types.ts'

const readSize = 4 * 2 ** 20

interface CarSetOptions extends CallOptions {
  /** Where the blocks of a stream wait. */
  spoolFolder(): Promise<string>
  /** Given this, a damaged block or a CAR that breaks off is no error, and the good blocks are kept. */
  onBlock?: ((block: CarBlock, damage: string | undefined) => void) | undefined
}

/** The verified blocks of some CARs. Files are read in place. */
export class CarSet implements BlockSource {
  readonly cars: InspectedCar[] = []
  readonly #named: CID[] = []
  readonly #options: CarSetOptions
  readonly #spool: BlockSpool
  /** `start` is where each would begin if the files were joined, which is how `#locations` counts. */
  readonly #files: { path: string; handle: FileHandle; start: number; size: number; mtimeMs: number }[] = []
  readonly #handles: FileHandle[] = []
  readonly #locations = new Locations()

  constructor(options: CarSetOptions) {
    this.#options = options
    this.#spool = new BlockSpool(options.spoolFolder)
  }

  get roots(): CID[] {
    return rootsAmong(this.#named, this.size > 0)
  }

  /** How many different blocks there are, besides those that live in their CIDs. */
  get size(): number {
    return this.#locations.size + this.#spool.locations.size
  }

  async add(sources: CarSource | readonly CarSource[]): Promise<void> {
    const list = [sources].flat()
    holdStreamErrors(list)
    for (const source of list) {
      try {
        await this.#addOne(source)
      } catch (thrown) {
        const error = toCarpinError(thrown, `Cannot read ${typeof source === 'string' ? source : 'the CAR'}`)
        if (list.length === 1 || typeof source !== 'string' || error !== thrown) throw error
        throw new CarpinError(error.code, `${source}: ${error.message}`, { ...error, cause: error })
      }
    }
  }

  has(cid: CID): boolean {
    return !!this.#locations.find(cid) || this.#spool.has(cid) || !!inlineBlock(cid)
  }

  async getBlock(cid: CID): Promise<Uint8Array | undefined> {
    const found = this.#locations.find(cid)
    const file = found && this.#files.findLast(({ start }) => start < found.offset)
    if (!found || !file) return inlineBlock(cid) ?? this.#spool.getBlock(cid)
    return readAt(file.handle.fd, { offset: found.offset - file.start, length: found.length })
  }

  /** Throws if the blocks may no longer be the ones that were verified. */
  async confirm(): Promise<void> {
    for (const file of this.#files) {
      const { size, mtimeMs } = await file.handle.stat()
      if (size === file.size && mtimeMs === file.mtimeMs) continue
      throw new CarpinError('input_changed', `${file.path} changed while it was being unpacked`)
    }
  }

  async close(): Promise<void> {
    await this.#spool.discard()
    for (const handle of this.#handles) await handle.close()
  }

  async #addOne(source: CarSource): Promise<void> {
    if (typeof source !== 'string') return this.#read(source instanceof Uint8Array ? [source] : source, {})
    const handle = await open(source)
    this.#handles.push(handle)
    const stats = await handle.stat()
    if (!stats.isFile()) return this.#read(handle.createReadStream({ autoClose: false }), { path: source })
    const last = this.#files.at(-1)
    const start = last ? last.start + last.size : 0
    const file = { path: source, handle, start, size: stats.size, mtimeMs: stats.mtimeMs }
    this.#files.push(file)
    return this.#read(readChunks(handle, Math.min(readSize, stats.size + 1)), file)
  }

  async #read(
    chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
    { path, start, size }: { path?: string; start?: number; size?: number },
  ): Promise<void> {
    const { signal, onProgress, onBlock } = this.#options
    const parser = new CarParser({ verify: !onBlock })
    let blocks = 0
    let fault: string | undefined
    try {
      for await (const chunk of chunks) {
        signal?.throwIfAborted()
        for (const block of parser.push(chunk)) {
          const { cid, bytes, offset } = block
          const damage = onBlock && damageTo(block)
          onBlock?.(block, damage)
          blocks++
          if (damage || this.has(cid)) continue
          if (start === undefined) await this.#spool.put(cid, bytes)
          else this.#locations.add(cid, start + offset, bytes.length)
        }
        onProgress?.({ phase: 'verify', bytes: parser.position, total: size })
      }
      parser.end()
    } catch (error) {
      const isBroken = error instanceof CarpinError && ['invalid_car', 'limit_exceeded'].includes(error.code)
      if (!onBlock || !parser.roots || !isBroken) throw error
      fault = error.message
    }
    const roots = parser.roots ?? []
    for (const root of roots) this.#named.push(root)
    this.cars.push({ path, version: parser.version, roots: roots.map(String), blocks, fault })
  }
}

function damageTo({ cid, bytes }: CarBlock): string | undefined {
  try {
    verifyBlock(cid, bytes)
    return undefined
  } catch (error) {
    return toCarpinError(error).message
  }
}
