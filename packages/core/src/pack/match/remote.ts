import * as dagPb from '@ipld/dag-pb'
import { UnixFS } from 'ipfs-unixfs'
import type { CID } from 'multiformats/cid'
import { code as rawCodec } from 'multiformats/codecs/raw'
import { inlineBlock, verifyBlock } from '../../format/car/hash.ts'
import { type KeptCid, packCid, unpackCid } from '../../format/car/links.ts'
import type { BlockSource } from '../../format/car/types.ts'
import { CarpinError } from '../../util/errors.ts'
import { roomFor } from '../../util/heap.ts'

export interface RemoteLink {
  name: string
  cid: CID
  dagSize: number
}

/** A CID object would take more memory than all the rest. */
class PackedLink implements RemoteLink {
  readonly name: string
  readonly dagSize: number
  readonly #cid: KeptCid

  constructor(name: string, cid: CID, dagSize: number) {
    this.name = name
    this.#cid = packCid(cid)
    this.dagSize = dagSize
  }

  get cid(): CID {
    return unpackCid(this.#cid)
  }
}

export interface RemoteNode {
  /** A UnixFS type, such as `file` or `directory`. */
  type: string
  links: RemoteLink[]
  /** The bytes of a file that lie under each link. */
  sizes: number[]
  fanout: number | undefined
  hasMode: boolean
  hasMtime: boolean
}

export interface RemoteFolder {
  entries: RemoteLink[]
  sharded: boolean
}

const shardType = 'hamt-sharded-directory'
const maxShardDepth = 64
const maxFolderEntries = 5_000_000
/** With its entry, and the difference that it may turn out to be. */
const heapPerLink = 640
const fetchesAtOnce = 8
const rawLeaf: RemoteNode = { type: 'file', links: [], sizes: [], fanout: undefined, hasMode: false, hasMtime: false }

/** Reads the structure of the DAG that is to be matched. A raw leaf is never fetched, and no block twice. */
export class RemoteDag {
  readonly #source: BlockSource
  readonly #signal: AbortSignal | undefined
  readonly #nodes = new Map<string, Promise<RemoteNode>>()
  readonly #folders = new Map<string, RemoteFolder>()
  readonly #mostLinks = roomFor(heapPerLink)
  #links = 0

  constructor(source: BlockSource, signal: AbortSignal | undefined) {
    this.#source = source
    this.#signal = signal
  }

  node(cid: CID): Promise<RemoteNode> {
    const node = this.#nodes.get(String(cid)) ?? this.#load(cid).then((loaded) => this.#count(loaded))
    this.#nodes.set(String(cid), node)
    return node
  }

  /** Every folder that has been opened. */
  get folders(): RemoteFolder[] {
    return [...this.#folders.values()]
  }

  /** Undefined for anything but a folder. */
  async folder(cid: CID): Promise<RemoteFolder | undefined> {
    const folder = this.#folders.get(String(cid)) ?? (await this.#list(cid))
    if (folder) this.#folders.set(String(cid), folder)
    return folder
  }

  async #list(cid: CID): Promise<RemoteFolder | undefined> {
    const top = await this.node(cid)
    if (top.type === 'directory') return { entries: top.links, sharded: false }
    if (top.type !== shardType) return undefined

    const entries: RemoteLink[] = []
    const seen = new Set<string>()
    const labelLength = ((top.fanout ?? 256) - 1).toString(16).length
    for (let level = [top], depth = 0; level.length > 0; depth++) {
      const below: CID[] = []
      for (const link of level.flatMap(({ links }) => links)) {
        if (link.name.length > labelLength)
          entries.push(new PackedLink(link.name.slice(labelLength), link.cid, link.dagSize))
        // A shard that is linked twice would make a few blocks list without end.
        else if (depth < maxShardDepth && !seen.has(String(link.cid))) {
          seen.add(String(link.cid))
          below.push(link.cid)
        } else throw new CarpinError('invalid_block', `The sharded folder ${cid} is malformed`)
      }
      if (entries.length > maxFolderEntries) {
        throw new CarpinError('limit_exceeded', `The folder ${cid} has over ${maxFolderEntries} entries`)
      }
      level = []
      for (let at = 0; at < below.length; at += fetchesAtOnce) {
        level.push(...(await Promise.all(below.slice(at, at + fetchesAtOnce).map((shard) => this.node(shard)))))
      }
    }
    return { entries, sharded: true }
  }

  /** A process that runs out of memory says nothing of why. */
  #count(node: RemoteNode): RemoteNode {
    this.#links += node.links.length
    if (this.#links <= this.#mostLinks) return node
    throw new CarpinError(
      'limit_exceeded',
      `It has over ${this.#mostLinks} links, which is all that this process has memory for`,
      {
        hint: 'Match a part of it, or give Node more: NODE_OPTIONS=--max-old-space-size=4096.',
      },
    )
  }

  async #load(cid: CID): Promise<RemoteNode> {
    if (cid.code === rawCodec) return rawLeaf
    if (cid.code !== dagPb.code) return { ...rawLeaf, type: 'other' }
    this.#signal?.throwIfAborted()
    const bytes = inlineBlock(cid) ?? (await this.#source.getBlock(cid, { signal: this.#signal }))
    if (!bytes) throw new CarpinError('unretrievable', `No source has the block ${cid}`)
    verifyBlock(cid, bytes)
    try {
      const { Links, Data } = dagPb.decode(bytes)
      const data = UnixFS.unmarshal(Data ?? new Uint8Array(0))
      return {
        type: data.type,
        links: Links.map(({ Name = '', Hash, Tsize = 0 }) => new PackedLink(Name, Hash, Tsize)),
        sizes: data.blockSizes.map(Number),
        fanout: data.fanout === undefined ? undefined : Number(data.fanout),
        hasMode: hasMode(data),
        hasMtime: data.mtime !== undefined,
      }
    } catch (cause) {
      throw new CarpinError('invalid_block', `The block ${cid} is not UnixFS`, { cause })
    }
  }
}

/** The decoder fills in a default mode, and keeps the one that it read in a private field. */
function hasMode(data: UnixFS): boolean {
  return Boolean((data as unknown as { _originalMode?: number })._originalMode)
}
