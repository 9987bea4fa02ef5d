import { randomUUID } from 'node:crypto'
import { createWriteStream } from 'node:fs'
import { rm } from 'node:fs/promises'
import { join } from 'node:path'
import { pipeline } from 'node:stream/promises'
import type { Pinner } from '@carpin/core'
import { scratchFolderOf, toCarpinError } from '@carpin/core/internal'
import type { FilePart } from './multipart.ts'

/** What one request may keep in memory. Most uploads are small, and then never touch a temporary file. */
const memoryAllowance = 128 * 1024

/** Keeps a request's files until all of it has arrived, so that one that breaks off pins nothing. */
export class Spool {
  size = 0
  readonly #pinner: Pinner
  readonly #paths: string[] = []
  #inMemory = 0

  constructor(pinner: Pinner) {
    this.#pinner = pinner
  }

  /** Gives the bytes, or the path of a file that holds them. */
  async keep(content: FilePart['content']): Promise<Uint8Array | string> {
    const chunks = content instanceof Uint8Array ? [content].values() : content[Symbol.asyncIterator]()
    const head: Uint8Array[] = []
    let size = 0
    while (this.#inMemory + size <= memoryAllowance) {
      const next = await chunks.next()
      if (next.done) {
        this.#inMemory += size
        this.size += size
        return Buffer.concat(head)
      }
      head.push(next.value)
      size += next.value.length
    }

    const path = join(await scratchFolderOf(this.#pinner), `upload-${randomUUID()}`)
    const file = createWriteStream(path, { flags: 'wx', mode: 0o600, highWaterMark: 256 * 1024 })
    const closed = new Promise<void>((resolve) => file.once('close', resolve))
    this.#paths.push(path)
    try {
      await pipeline(async function* () {
        yield* head.splice(0)
        for (let next = await chunks.next(); !next.done; next = await chunks.next()) yield next.value
      }, file)
    } catch (error) {
      throw toCarpinError(error, 'Cannot keep the upload')
    } finally {
      // A file that is still being opened would appear after its removal.
      file.destroy()
      await closed
    }
    this.size += file.bytesWritten
    return path
  }

  async discard(): Promise<void> {
    for (const path of this.#paths.splice(0)) await rm(path, { force: true })
  }
}
