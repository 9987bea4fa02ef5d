import { UnixFS } from 'ipfs-unixfs'
import { varint } from 'multiformats'
import { CarpinError } from '../../../util/errors.ts'
import { inlineBlock } from '../../car/hash.ts'
import { codecs, isLeafCodec } from '../../car/links.ts'
import { decodePb, inOnePage, maxLinks, type PbLinks } from '../../car/pb.ts'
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
  links: PbLinks
  linkSizes: number[]
}
export interface FolderNode extends Metadata {
  type: 'folder'
  size: number
  links: PbLinks
  /** Set for a shard. */
  fanout?: number | undefined
}
export interface OpaqueNode extends Metadata {
  type: 'symlink' | 'data'
  size: number
  data: Uint8Array
  /** For a block whose codec promises a file or a folder: why it is neither. Its bytes must not pass for content. */
  flaw?: string | undefined
}
export type DagNode = FileNode | FolderNode | OpaqueNode

/** A block that has been read and decoded. */
export interface Loaded<Node extends DagNode = DagNode> {
  wanted: Wanted
  node: Node
}

const nothing = new Uint8Array()
const noLinks = inOnePage([])
const maxFanout = 1024
const maxInlineSize = 128
const unixfsField = { type: 1, fileSize: 3, blockSize: 4 }
const lastUnixfsType = 5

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
  const { code } = wanted.cid
  if (code !== codecs.raw && code !== codecs.dagPb) return { type: 'data', size, data: bytes }
  if (size > maxInlineSize && inlineBlock(wanted.cid)) {
    return flawed(bytes, `it is an identity CID of ${size} bytes, and UnixFS allows ${maxInlineSize}`)
  }
  if (code === codecs.raw) return { type: 'file', size, data: bytes, links: noLinks, linkSizes: [] }
  const { data: Data, links } = decodeDagPb(wanted, bytes)
  if (!Data?.length) return flawed(bytes, 'it is dag-pb with no UnixFS data, so neither a file nor a folder')
  const unixfs = tryUnmarshal(Data)
  if (!unixfs) return flawed(bytes, 'it is dag-pb whose data is not valid UnixFS')
  const data = unixfs.data ?? nothing
  const metadata = metadataOf(unixfs)

  if (unixfs.isDirectory()) {
    const fanout = unixfs.type === 'directory' ? undefined : Number(unixfs.fanout)
    if (fanout !== undefined && !(fanout >= 2 && fanout <= maxFanout && Number.isInteger(Math.log2(fanout)))) {
      throw malformed(wanted, `its fan-out is not a power of two up to ${maxFanout}`)
    }
    return { type: 'folder', size: size + links.size, links, fanout, ...metadata }
  }
  if (unixfs.type === 'symlink') return { type: 'symlink', size: data.length, data, ...metadata }
  if (unixfs.type === 'metadata') {
    // Early versions of Kubo wrapped a file in this to give it a media type. It reads as the file of its first link.
    const [[link] = []] = links.pages()
    const fileSize = numberIn(Data, unixfsField.fileSize)
    if (!link) return flawed(bytes, 'it is UnixFS metadata for no file')
    if (!fileSize) return flawed(bytes, `it is UnixFS metadata that gives no size for its file, ${link.Hash}`)
    return { type: 'file', size: fileSize, data: nothing, links: inOnePage([link]), linkSizes: [fileSize], ...metadata }
  }

  const linkSizes = unixfs.blockSizes.map(Number)
  const total = linkSizes.reduce((sum, linkSize) => sum + linkSize, data.length)
  if (linkSizes.length !== links.length) throw malformed(wanted, 'it does not give one size for each link')
  if (!Number.isSafeInteger(total)) throw malformed(wanted, 'it claims an impossible size')
  return { type: 'file', size: total, data, links, linkSizes, ...metadata }
}

const flawed = (data: Uint8Array, flaw: string): OpaqueNode => ({ type: 'data', size: data.length, data, flaw })

/** Throws for a block that is not the UnixFS that its codec promises. */
export function refuseFlawed({ wanted, node }: Loaded): void {
  if (node.type === 'data' && node.flaw) throw malformed(wanted, node.flaw)
}

/** The first numbers under a field of a UnixFS message. */
function numbersIn(message: Uint8Array, field: number, most: number): number[] {
  const numbers: number[] = []
  for (let at = 0; at < message.length && numbers.length < most; ) {
    const [key, keyWidth] = varint.decode(message, at)
    const [value, width] = varint.decode(message, at + keyWidth)
    if (key === field << 3) numbers.push(value)
    at += keyWidth + width + ((key & 7) === 2 ? value : 0)
  }
  return numbers
}

/** The decoder hides the size, and makes up a type where there is none. */
const numberIn = (message: Uint8Array, field: number): number | undefined => numbersIn(message, field, 1)[0]

function decodeDagPb(wanted: Wanted, bytes: Uint8Array): ReturnType<typeof decodePb> {
  try {
    return decodePb(bytes)
  } catch (error) {
    if (error instanceof CarpinError) throw new CarpinError(error.code, `Block ${wanted.cid} ${error.message}`)
    throw malformed(wanted, 'it is not dag-pb')
  }
}

function tryUnmarshal(data: Uint8Array): UnixFS | undefined {
  try {
    // The decoder would make an object of each size, and no more than this can have a link.
    if (data.length > 2 * maxLinks && numbersIn(data, unixfsField.blockSize, maxLinks + 1).length > maxLinks)
      return undefined
    return (numberIn(data, unixfsField.type) ?? Infinity) <= lastUnixfsType ? UnixFS.unmarshal(data) : undefined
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
  return bytes.length + decodeDagPb(wanted, bytes).links.size
}
