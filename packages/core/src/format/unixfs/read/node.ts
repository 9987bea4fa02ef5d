import { decode, type PBLink } from '@ipld/dag-pb'
import { UnixFS } from 'ipfs-unixfs'
import { CarpinError } from '../../../util/errors.ts'
import { codecs, isLeafCodec, linksOf } from '../../car/links.ts'
import { type Blocks, describeBlock, type Wanted } from './wanted.ts'

interface Metadata {
  mode?: number | undefined
  mtime?: number | undefined
}
export interface FileNode extends Metadata {
  type: 'file'
  size: number
  /** Comes before the bytes under the links. */
  data: Uint8Array
  links: PBLink[]
  linkSizes: number[]
}
export interface FolderNode extends Metadata {
  type: 'folder'
  size: number
  links: PBLink[]
  /** Set for a shard. */
  fanout?: number | undefined
}
export interface OpaqueNode extends Metadata {
  type: 'symlink' | 'data'
  size: number
  data: Uint8Array
}
export type DagNode = FileNode | FolderNode | OpaqueNode

/** A block that has been read and decoded. */
export interface Loaded<Node extends DagNode = DagNode> {
  wanted: Wanted
  node: Node
}

const nothing = new Uint8Array()
const maxFanout = 1024
const largeBlock = 800_000

export function malformed(wanted: Wanted, flaw: string): CarpinError {
  return new CarpinError('invalid_block', `Cannot read ${describeBlock(wanted)}: ${flaw}`, {
    hint: `The block matches its CID, so it was made this way. "carpin get ${wanted.cid} --car -o FILE" saves it as it is.`,
  })
}

export async function loadNode(blocks: Blocks, wanted: Wanted): Promise<Loaded> {
  return { wanted, node: decodeNode(wanted, await blocks.load(wanted)) }
}

/** Decodes by the link's codec, whatever a CAR called the block. */
export function decodeNode(wanted: Wanted, bytes: Uint8Array): DagNode {
  const size = bytes.length
  if (wanted.cid.code === codecs.raw) return { type: 'file', size, data: bytes, links: [], linkSizes: [] }
  if (wanted.cid.code !== codecs.dagPb) return { type: 'data', size, data: bytes }
  const { Data, Links: links } = decodeDagPb(wanted, bytes)
  const unixfs = Data && tryUnmarshal(Data)
  if (!unixfs) return { type: 'data', size, data: bytes }
  const data = unixfs.data ?? nothing
  const metadata = metadataOf(unixfs)

  if (unixfs.isDirectory()) {
    const fanout = unixfs.type === 'directory' ? undefined : Number(unixfs.fanout)
    if (fanout !== undefined && !(fanout >= 2 && fanout <= maxFanout && Number.isInteger(Math.log2(fanout)))) {
      throw malformed(wanted, `its fan-out is not a power of two up to ${maxFanout}`)
    }
    const total = links.reduce((sum, link) => sum + (link.Tsize ?? 0), size)
    return { type: 'folder', size: total, links, fanout, ...metadata }
  }
  if (unixfs.type === 'symlink') return { type: 'symlink', size: data.length, data, ...metadata }
  if (unixfs.type === 'metadata') return { type: 'data', size, data: bytes }

  const linkSizes = unixfs.blockSizes.map(Number)
  const total = linkSizes.reduce((sum, linkSize) => sum + linkSize, data.length)
  if (linkSizes.length !== links.length) throw malformed(wanted, 'it does not give one size for each link')
  if (!Number.isSafeInteger(total)) throw malformed(wanted, 'it claims an impossible size')
  return { type: 'file', size: total, data, links, linkSizes, ...metadata }
}

function decodeDagPb(wanted: Wanted, bytes: Uint8Array): ReturnType<typeof decode> {
  // A large block can hold more links than memory can. This counts them before it decodes, and refuses too many.
  if (bytes.length > largeBlock) linksOf(wanted.cid, bytes)
  try {
    return decode(bytes)
  } catch {
    throw malformed(wanted, 'it is not dag-pb')
  }
}

function tryUnmarshal(data: Uint8Array): UnixFS | undefined {
  try {
    return data.length > 0 ? UnixFS.unmarshal(data) : undefined
  } catch {
    return undefined
  }
}

function metadataOf(unixfs: UnixFS): Metadata {
  // `mode` reads as a default where the block has none, and only this field tells the two apart.
  const hasMode = Reflect.get(unixfs, '_originalMode') !== 0
  const mtime = unixfs.mtime && Number(unixfs.mtime.secs) * 1000 + (unixfs.mtime.nsecs ?? 0) / 1e6
  const isDate = mtime !== undefined && !Number.isNaN(new Date(mtime).getTime())
  return { mode: hasMode ? unixfs.mode : undefined, mtime: isDate ? mtime : undefined }
}

/** What a block's links claim that it and all below it add up to. Only raw and dag-pb blocks say. */
export function claimedSize(wanted: Wanted, bytes: Uint8Array): number | undefined {
  if (wanted.cid.code !== codecs.dagPb) return isLeafCodec(wanted.cid.code) ? bytes.length : undefined
  return decodeDagPb(wanted, bytes).Links.reduce((sum, link) => sum + (link.Tsize ?? 0), bytes.length)
}
