// What is to be encrypted, read twice: first for its digest, which says whether it was encrypted before, then for real.

import { type CipherGCM, createCipheriv, createDecipheriv, createHash, randomBytes } from 'node:crypto'
import { open, stat } from 'node:fs/promises'
import { join } from 'node:path'
import { PassThrough } from 'node:stream'
import { asBytes, type Chunks, untilAborted } from '../../format/unixfs/input/content.ts'
import type { SizedStream } from '../../format/unixfs/write/tree.ts'
import { fill } from '../../pack/fill.ts'
import { computeCid, fillOfPath } from '../../pack/pack.ts'
import type { PackInput, PackOptions } from '../../pack/types.ts'
import { CarpinError, toCarpinError } from '../../util/errors.ts'
import { readChunks } from '../../util/read-chunks.ts'
import { Spool } from '../../util/spool.ts'
import { measureSections, writeSections } from './folder-car.ts'
import { assertPlainFile, fileOrFolder, folderCarStart } from './layout.ts'

export interface Plaintext {
  /** Equal for equal content. It must not be stored or shown. */
  digest: string
  /** Whether it has no bytes. A folder that can be read only once is judged by having no entries. */
  isEmpty(): Promise<boolean>
  /** Each chunk is good until the next is asked for. */
  read(ageHeader: Uint8Array): SizedStream
}

const readSize = 2 ** 20
const digestOfNothing = createHash('sha256').digest('hex')

const changed = (path: string): CarpinError =>
  new CarpinError('input_changed', `${path} changed while it was being encrypted`, { hint: 'Run it again.' })

/** Holds what can be read only once, under a key that lives and dies with this process. */
export class CipherSpool {
  readonly #secret = [randomBytes(32), randomBytes(16)] as const
  readonly #spool: Spool

  constructor(folder: () => Promise<string>) {
    this.#spool = new Spool(folder)
  }

  async fill<T>(produce: (write: (bytes: Uint8Array) => Promise<void>) => Promise<T>): Promise<T> {
    const cipher = createCipheriv('aes-256-ctr', ...this.#secret)
    const result = await produce((bytes) => {
      this.#spool.append(cipher.update(bytes))
      return this.#spool.drain()
    })
    await this.#spool.flush()
    return result
  }

  get size(): number {
    return this.#spool.size
  }

  async *read(start: Uint8Array = new Uint8Array()): AsyncGenerator<Uint8Array> {
    yield start
    const decipher = createDecipheriv('aes-256-ctr', ...this.#secret)
    for await (const chunk of this.#spool.path ? readFile(this.#spool.path) : []) yield decipher.update(chunk)
  }

  discard(): Promise<void> {
    return this.#spool.discard()
  }
}

async function* readFile(path: string): AsyncGenerator<Uint8Array> {
  try {
    const file = await open(path)
    try {
      yield* readChunks(file, readSize)
    } finally {
      await file.close()
    }
  } catch (error) {
    throw toCarpinError(error, `Cannot read ${path}`)
  }
}

async function digestOf(
  pieces: Chunks,
  { signal, onProgress }: PackOptions,
  keep?: (bytes: Uint8Array) => Promise<void> | void,
): Promise<string> {
  const hash = createHash('sha256')
  let bytes = 0
  for await (const piece of untilAborted(pieces, signal)) {
    const whole = asBytes(piece)
    for (let at = 0; at < whole.length; at += readSize) {
      const part = whole.subarray(at, at + readSize)
      hash.update(part)
      await keep?.(part)
    }
    bytes += whole.length
    onProgress?.({ phase: 'verify', bytes })
  }
  return hash.digest('hex')
}

/** Tells whether two readings are the same. Under a random key GMAC is as sure as a hash, and five times as fast. */
class Reading {
  size = 0
  readonly #mac: CipherGCM

  constructor(key: Uint8Array) {
    this.#mac = createCipheriv('aes-256-gcm', key, Buffer.alloc(12))
  }

  add(bytes: Uint8Array): void {
    this.#mac.setAAD(bytes)
    this.size += bytes.length
  }

  end(): Buffer {
    this.#mac.final()
    return this.#mac.getAuthTag()
  }
}

async function fileOnDisk(path: string, options: PackOptions): Promise<Plaintext> {
  const key = randomBytes(32)
  const first = new Reading(key)
  const digest = await digestOf(readFile(path), options, (bytes) => first.add(bytes))
  async function* readAgain(): AsyncGenerator<Uint8Array> {
    const second = new Reading(key)
    for await (const chunk of readFile(path)) {
      second.add(chunk)
      if (second.size > first.size) throw changed(path)
      yield chunk
    }
    if (!second.end().equals(first.end())) throw changed(path)
  }
  return {
    digest,
    isEmpty: async () => digest === digestOfNothing,
    read: () => ({ chunks: readAgain(), size: first.size }),
  }
}

async function folderOnDisk(path: string, options: PackOptions): Promise<Plaintext> {
  const { root, size } = await measureSections(path, options)
  async function* readAgain(start: Uint8Array): AsyncGenerator<Uint8Array> {
    yield start
    // Each batch comes with the call that lets its memory be used again.
    const batches = new PassThrough({ objectMode: true })
    const write = (sections: Uint8Array): Promise<void> =>
      new Promise((resolve, reject) => {
        const onClose = (): void => reject(new CarpinError('aborted', 'Encryption was stopped'))
        if (batches.destroyed) return onClose()
        const done = (): void => {
          batches.off('close', onClose)
          resolve()
        }
        batches.once('close', onClose).write({ sections, done })
      })
    writeSections(path, { ...options, onSkip: undefined, onProgress: undefined }, write).then(
      (again) => (again.equals(root) ? batches.end() : batches.destroy(changed(path))),
      (error: unknown) => batches.destroy(toCarpinError(error, `Cannot read ${path}`)),
    )
    for await (const { sections, done } of batches) {
      yield sections
      done()
    }
  }
  return {
    digest: root.toString(),
    isEmpty: async () => (await fillOfPath(path, { ...options, onSkip: undefined })) < fill.bytes,
    read(ageHeader) {
      const start = folderCarStart(root, ageHeader)
      return { chunks: readAgain(start), size: start.length + size }
    },
  }
}

async function folderOnce(input: PackInput, options: PackOptions, spool: CipherSpool): Promise<Plaintext> {
  const root = await spool.fill((write) => writeSections(input, options, write))
  return {
    digest: root.toString(),
    isEmpty: async () => root.equals(await computeCid({ entries: [] }, { profile: options.profile })),
    read(ageHeader) {
      const start = folderCarStart(root, ageHeader)
      return { chunks: spool.read(start), size: start.length + spool.size }
    },
  }
}

async function fileOnce(pieces: Chunks, options: PackOptions, spool: CipherSpool): Promise<Plaintext> {
  const digest = await spool.fill((write) => digestOf(pieces, options, write))
  return {
    digest,
    isEmpty: async () => digest === digestOfNothing,
    read: () => ({ chunks: spool.read(), size: spool.size }),
  }
}

/** A file stands for its bytes, and anything else for a CAR. `options` are those of that CAR. */
export async function openPlaintext(input: PackInput, options: PackOptions, spool: CipherSpool): Promise<Plaintext> {
  const { wrap, subpath, signal } = options
  if (typeof input === 'string') {
    const path = subpath ? join(input, subpath) : input
    const found = await stat(path).catch((error: unknown) => {
      throw toCarpinError(error, `Cannot read ${path}`)
    })
    if (found.isDirectory() || (wrap && found.isFile())) return folderOnDisk(input, options)
    if (wrap) return folderOnce(input, options, spool)
    assertPlainFile(options)
    return found.isFile() ? fileOnDisk(path, options) : fileOnce(readFile(path), options, spool)
  }
  if (wrap || subpath) return folderOnce(input, options, spool)

  const content = await fileOrFolder(input, signal)
  if ('entries' in content) return folderOnce(content, options, spool)
  assertPlainFile(options)
  return fileOnce(content.pieces, options, spool)
}
