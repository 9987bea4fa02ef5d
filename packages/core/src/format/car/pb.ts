// A decoded link weighs some 750 bytes, so a dag-pb block with many is kept as bytes, and decoded a page at a time.
import { decode, type PBLink } from '@ipld/dag-pb'
import { varint } from 'multiformats'
import { CarpinError } from '../../util/errors.ts'

/** Twice what fits in the largest block that the IPFS network carries. */
export const maxLinks = 100_000
/** As many as any profile puts in a file's block or a shard. */
export const mostLinksKeptDecoded = 1024
export const linksInPage = 128
const shortestLink = 8
const linkField = 2

export function checkLinkCount(count: number): void {
  if (count > maxLinks) throw new CarpinError('limit_exceeded', `has more than ${maxLinks} links`)
}

export interface PbLinks {
  readonly length: number
  /** The sum of the sizes that they claim. */
  readonly size: number
  /** All of them, in order. Given names, it may pass over pages that have none of those. */
  pages(...names: string[]): Iterable<PBLink[]>
}

const sizeOf = (links: PBLink[]): number => links.reduce((sum, link) => sum + (link.Tsize ?? 0), 0)

export const inOnePage = (links: PBLink[]): PbLinks => ({
  length: links.length,
  size: sizeOf(links),
  pages: () => [links],
})

/** Decodes no link. Any run of a block's fields is a block too, so these are where it can be cut into pages. */
export function scanPb(block: Uint8Array): { count: number; cuts: number[] } {
  const cuts = [0]
  let count = 0
  for (let at = 0, hasData = false; at < block.length; ) {
    const [key, keyWidth] = varint.decode(block, at)
    const [length, lengthWidth] = varint.decode(block, at + keyWidth)
    const end = at + keyWidth + lengthWidth + length
    if (key >> 3 === linkField) {
      if (count > 0 && count % linksInPage === 0) cuts.push(at)
      checkLinkCount(++count)
    } else if (hasData || (count > 0 && end < block.length)) throw new Error('its fields are out of order')
    else hasData = true
    at = end
  }
  return { count, cuts }
}

/** Throws for the same blocks as dag-pb's own `decode`, and `limit_exceeded` for too many links. */
export function decodePb(block: Uint8Array): { data: Uint8Array | undefined; links: PbLinks } {
  const scanned = block.length > shortestLink * mostLinksKeptDecoded ? scanPb(block) : undefined
  if (!scanned || scanned.count <= mostLinksKeptDecoded) {
    const { Data, Links } = decode(block)
    return { data: Data, links: inOnePage(Links) }
  }
  let data: Uint8Array | undefined
  let size = 0
  const pages = scanned.cuts.map((start, index, cuts) => {
    const bytes = block.subarray(start, cuts[index + 1])
    const { Data, Links } = decode(bytes)
    const names = Links.map((link) => link.Name ?? '').sort()
    data ??= Data
    size += sizeOf(Links)
    return { bytes, least: names[0] ?? '', most: names.at(-1) ?? '' }
  })
  const links: PbLinks = {
    length: scanned.count,
    size,
    *pages(...names) {
      for (const { bytes, least, most } of pages) {
        if (names.length === 0 || names.some((name) => least <= name && name <= most)) yield decode(bytes).Links
      }
    },
  }
  return { data, links }
}

/** The first link that has any of these names. */
export function findLink(links: PbLinks, ...names: string[]): PBLink | undefined {
  for (const page of links.pages(...names)) {
    const link = page.find(({ Name }) => Name !== undefined && names.includes(Name))
    if (link) return link
  }
  return undefined
}
