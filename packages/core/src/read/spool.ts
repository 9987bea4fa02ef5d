import { randomUUID } from 'node:crypto'
import { closeSync, openSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import type { CID } from 'multiformats/cid'
import type { BlockSource } from '../format/car/types.ts'
import { toCarpinError } from '../util/errors.ts'
import { Locations, readAt, writeAll } from './locations.ts'

/** Where verified blocks wait until they are wanted. */
export interface BlockSink extends BlockSource {
  has(cid: CID): boolean
  put(cid: CID, bytes: Uint8Array): Promise<void>
}

const memoryLimit = 8 * 2 ** 20
const memoryPerBlock = 256

/** Keeps the first few megabytes in memory, and the rest in a temporary file. */
export class BlockSpool implements BlockSink {
  readonly #folder: () => Promise<string>
  /** An offset below zero counts into `#inMemory` instead. */
  readonly #locations = new Locations()
  readonly #inMemory: Uint8Array[] = []
  #memoryUsed = 0
  #file: { descriptor: number; path: string; size: number } | undefined
  #closed = false

  constructor(folder: () => Promise<string>) {
    this.#folder = folder
  }

  has(cid: CID): boolean {
    return this.#locations.find(cid) !== undefined
  }

  async getBlock(cid: CID): Promise<Uint8Array | undefined> {
    const location = this.#locations.find(cid)
    if (!location || this.#closed) return undefined
    if (location.offset < 0) return this.#inMemory[-location.offset - 1]
    return this.#file && readAt(this.#file.descriptor, location)
  }

  async put(cid: CID, bytes: Uint8Array): Promise<void> {
    if (this.has(cid)) return
    if (this.#memoryUsed + bytes.length < memoryLimit) {
      this.#memoryUsed += bytes.length + memoryPerBlock
      return this.#locations.add(cid, -this.#inMemory.push(new Uint8Array(bytes)), bytes.length)
    }
    const path = this.#file?.path ?? join(await this.#folder(), `.carpin-${randomUUID()}.spool`)
    if (this.#closed) return
    try {
      this.#file ??= { descriptor: openSync(path, 'wx+', 0o600), path, size: 0 }
      // With no name, it goes even if the process is killed. Windows keeps the name until the file is closed.
      if (this.#file.size === 0 && process.platform !== 'win32') rmSync(path, { force: true })
      writeAll(this.#file.descriptor, bytes, this.#file.size)
    } catch (error) {
      throw toCarpinError(error, `Cannot write ${path}`)
    }
    this.#locations.add(cid, this.#file.size, bytes.length)
    this.#file.size += bytes.length
  }

  close(): void {
    this.#closed = true
    if (!this.#file) return
    closeSync(this.#file.descriptor)
    rmSync(this.#file.path, { force: true })
    this.#file = undefined
  }
}
