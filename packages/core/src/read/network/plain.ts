// For gateways that send a file and nothing else. Its bytes are proved by packing them again.
import { randomUUID } from 'node:crypto'
import { createReadStream, createWriteStream } from 'node:fs'
import { rm } from 'node:fs/promises'
import { join } from 'node:path'
import { pipeline } from 'node:stream/promises'
import type { CID } from 'multiformats/cid'
import { codecs } from '../../format/car/links.ts'
import { maxBlockSize } from '../../format/car/parser.ts'
import { readCar } from '../../format/car/read.ts'
import type { Block } from '../../format/car/types.ts'
import { nodeKey, type Wanted } from '../../format/unixfs/read/wanted.ts'
import type { ProfileName } from '../../format/unixfs/types.ts'
import type { HttpResponse } from '../../net/http.ts'
import { computeCid, pack } from '../../pack/on-demand.ts'
import { sameRoot } from '../../util/cid.ts'
import { CarpinError, toCarpinError } from '../../util/errors.ts'
import { formatSize } from '../../util/units.ts'
import type { Flow } from './flow.ts'

/** `storacha` packs a lone file as the first does. */
const profiles: ProfileName[] = ['unixfs-v1-2025', 'kubo-v1', 'unixfs-v0-2015']

/** Downloads a body, and puts its blocks in the session's sink if `choose` names a profile for it. */
export async function repack(
  flow: Flow,
  response: HttpResponse,
  maxSize: number,
  choose: (path: string) => Promise<ProfileName>,
): Promise<CID> {
  const { session, signal } = flow
  const path = join(await session.context.store.scratchFolder(), `plain-${randomUUID()}`)
  const output = `${path}.car`
  async function* capped(): AsyncGenerator<Uint8Array> {
    let size = 0
    for await (const chunk of flow.watch(response.body)) {
      size += chunk.length
      if (size > maxSize) throw new CarpinError('unsupported', `it sent over ${formatSize(maxSize)} of plain bytes`)
      // Packing it takes about as much as receiving a block.
      flow.expect(Math.min(size, maxBlockSize))
      yield chunk
    }
  }
  async function keepBlocks(): Promise<CID> {
    const { root } = await pack(path, { profile: await choose(path), output, signal })
    for await (const block of readCar(createReadStream(output), { signal })) await session.keep(block)
    return root
  }
  try {
    await pipeline(capped(), createWriteStream(path))
    return await flow.unwatched(keepBlocks())
  } finally {
    response.discard()
    await Promise.all([rm(path, { force: true }), rm(output, { force: true })])
  }
}

/** The files that one gateway was asked for, so that lanes which miss chunks of one file share a download. */
export class PlainFiles {
  readonly #downloads = new Map<string, Promise<CarpinError | undefined>>()

  async *prove(flow: Flow, file: Wanted, byPath: boolean, open: () => Promise<HttpResponse>): AsyncGenerator<Block> {
    const key = `${byPath}${nodeKey(file.cid)}`
    flow.announce(undefined)
    let shared = this.#downloads.get(key)
    while (shared && (await flow.unwatched(shared))?.code === 'aborted') shared = this.#downloads.get(key)
    const download =
      shared ??
      proveFile(flow, file, open).then(
        () => undefined,
        (thrown: unknown) => {
          const error = toCarpinError(thrown)
          if (error.retryable || error.code === 'aborted') this.#downloads.delete(key)
          return error
        },
      )
    if (!shared) this.#downloads.set(key, download)
    const error = await download
    if (error) throw error
    const { cid } = flow.wanted
    const bytes = await flow.session.sink.getBlock(cid)
    if (bytes) yield { cid, bytes }
  }
}

async function proveFile(flow: Flow, file: Wanted, open: () => Promise<HttpResponse>): Promise<void> {
  const unproved = new CarpinError('unsupported', 'it sent plain bytes that no known profile packs to the CID')
  const { code } = file.cid
  if (code !== codecs.dagPb && code !== codecs.raw) throw new CarpinError('unsupported', 'it sends only files')
  const response = await open()
  // A link's size counts the file's blocks, so the file itself is never larger.
  const maxSize = Math.min(flow.session.maxUnproven, file.size || Infinity)
  await repack(flow, response, maxSize, async (path) => {
    for (const profile of file.cid.version === 0 ? profiles.toReversed() : profiles) {
      if (sameRoot(await computeCid(path, { profile, signal: flow.signal }), file.cid)) return profile
    }
    throw unproved
  })
}
