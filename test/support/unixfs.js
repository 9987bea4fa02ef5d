// UnixFS blocks made by hand, for DAGs that no packer would make.
import * as dagPb from '@ipld/dag-pb'
import { UnixFS } from 'ipfs-unixfs'
import { CID } from 'multiformats/cid'
import { identity } from 'multiformats/hashes/identity'
import { blockOf, carOf } from './dags.js'

const byName = (a, b) => Buffer.compare(Buffer.from(a.Name ?? ''), Buffer.from(b.Name ?? ''))

/** `links` are `[name, block]` pairs, whose names may repeat. The block keeps its `children`, for `wholeCarOf`. */
export function nodeOf(fields, links = []) {
  const Links = links.map(([Name, { cid, bytes }]) => ({
    ...(Name !== undefined && { Name }),
    Hash: cid,
    Tsize: bytes.length,
  }))
  const bytes = dagPb.encode({ Data: new UnixFS(fields).marshal(), Links: Links.sort(byName) })
  return { ...blockOf(bytes, dagPb.code), children: links.map(([, block]) => block) }
}

export const dirOf = (links, fields) =>
  nodeOf({ type: 'directory', ...fields }, Array.isArray(links) ? links : Object.entries(links))

export const symlinkOf = (target) => nodeOf({ type: 'symlink', data: Buffer.from(target) })

export function fileOf(parts, { sizes = parts.map((part) => part.fileSize ?? part.bytes.length), ...fields } = {}) {
  const links = parts.map((part) => [undefined, part])
  const node = nodeOf({ type: 'file', blockSizes: sizes.map(BigInt), ...fields }, links)
  return { ...node, fileSize: sizes.reduce((sum, size) => sum + size, fields.data?.length ?? 0) }
}

/** The same block, inside its own CID. */
export const inlined = (block) => ({ ...block, cid: CID.createV1(block.cid.code, identity.digest(block.bytes)) })

export function blocksBelow(root, seen = new Set()) {
  if (seen.has(root)) return []
  seen.add(root)
  const own = root.cid.multihash.code === identity.code ? [] : [root]
  return [...own, ...(root.children ?? []).flatMap((child) => blocksBelow(child, seen))]
}

export const wholeCarOf = (root) => carOf([root.cid], blocksBelow(root))
