import * as dagPb from '@ipld/dag-pb'
import { varint } from 'multiformats'
import { CID } from 'multiformats/cid'
import { parseCid } from '../../util/cid.ts'
import { CarpinError, toCarpinError } from '../../util/errors.ts'

export const codecs = { raw: 0x55, dagPb: 0x70, dagCbor: 0x71, dagJson: 0x0129, json: 0x0200, cbor: 0x51 } as const

export interface Link {
  cid: CID
  /** dag-pb only. Empty or absent for a file's chunks; in a sharded folder it starts with the slot's hex digits. */
  name?: string | undefined
}

const cidTag = 42
/** Twice what fits in the largest block that the IPFS network carries. */
const maxLinks = 100_000

function checkLinkCount(count: number): void {
  if (count > maxLinks) throw new CarpinError('limit_exceeded', `has more than ${maxLinks} links`)
}

// The next two scan instead of decoding: an object would move keys such as "10" out of their stored order, which
// decides the order of the CAR, and a decoder's recursion would overflow on deep nesting.
function cborLinks(bytes: Uint8Array): Link[] {
  const links: Link[] = []
  let at = 0
  let tagged = false
  for (let itemsLeft = 1; itemsLeft > 0; itemsLeft--) {
    if (at >= bytes.length) throw new Error('it ends inside a value')
    const head = bytes[at++] as number
    const major = head >> 5
    let argument = head & 31
    if (argument > 27) throw new Error('it has a value of indefinite length')
    if (argument > 23) {
      const end = at + 2 ** (argument - 24)
      if (end > bytes.length) throw new Error('it ends inside a value')
      for (argument = 0; at < end; at++) argument = argument * 256 + (bytes[at] as number)
    }
    if (tagged) {
      if (major !== 2 || bytes[at] !== 0) throw new Error('a link is not a CID')
      checkLinkCount(links.push({ cid: CID.decode(bytes.subarray(at + 1, at + argument)) }))
    }
    tagged = major === 6
    if (tagged && argument !== cidTag) throw new Error(`it has tag ${argument}`)
    if (major === 2 || major === 3) at += argument
    else if (major === 4) itemsLeft += argument
    else if (major === 5) itemsLeft += 2 * argument
    else if (tagged) itemsLeft++
  }
  if (at !== bytes.length) throw new Error('its length is not that of its value')
  return links
}

function endOfString(text: string, start: number): number {
  let at = start + 1
  while (text[at] !== '"') at += text[at] === '\\' ? 2 : 1
  return at + 1
}

function jsonLinks(block: Uint8Array): Link[] {
  const text = new TextDecoder().decode(block)
  JSON.parse(text)
  const links: Link[] = []
  const link = /\{\s*"(?:\/|\\\/|\\u002[fF])"\s*:\s*("[^"]*")\s*\}/y
  for (let at = 0; at < text.length; ) {
    link.lastIndex = at
    const quoted = text[at] === '{' ? link.exec(text)?.[1] : undefined
    if (quoted) checkLinkCount(links.push({ cid: parseCid(JSON.parse(quoted) as string) }))
    at = text[at] === '"' ? endOfString(text, at) : at + 1
  }
  return links
}

/** Counts the links before the decoder makes an object of each. What is malformed is left for it to report. */
function countPbLinks(block: Uint8Array): number {
  let count = 0
  for (let at = 0; at < block.length; ) {
    const [key, keyWidth] = varint.decode(block, at)
    const [length, lengthWidth] = varint.decode(block, at + keyWidth)
    if (key >> 3 === 2) count++
    at += keyWidth + lengthWidth + length
  }
  return count
}

function pbLinks(block: Uint8Array): Link[] {
  if (block.length > 8 * maxLinks) checkLinkCount(countPbLinks(block))
  return dagPb.decode(block).Links.map((link) => ({ cid: link.Hash, name: link.Name }))
}

const readers = new Map<number, [string, (block: Uint8Array) => Link[]]>([
  [codecs.dagPb, ['dag-pb', pbLinks]],
  [codecs.dagCbor, ['dag-cbor', cborLinks]],
  [codecs.dagJson, ['dag-json', jsonLinks]],
])

/** True for the codecs that cannot hold a link. */
export function isLeafCodec(code: number): boolean {
  return code === codecs.raw || code === codecs.json || code === codecs.cbor
}

/** A block's links in their stored order, read by the codec of `cid`: pass the CID that linked to the block. */
export function linksOf(cid: CID, bytes: Uint8Array): Link[] {
  if (isLeafCodec(cid.code)) return []
  const [codec, read] = readers.get(cid.code) ?? []
  if (!read) {
    throw new CarpinError('unsupported', `Block ${cid} has codec 0x${cid.code.toString(16)}, whose links are unknown`, {
      hint: 'raw, dag-pb, dag-cbor, dag-json, cbor and json are supported.',
    })
  }
  try {
    return read(bytes)
  } catch (error) {
    if (error instanceof CarpinError && error.code === 'limit_exceeded') {
      throw new CarpinError('limit_exceeded', `Block ${cid} ${error.message}`)
    }
    // JSON.parse quotes its input, which is not fit for a terminal.
    const reason = error instanceof SyntaxError ? 'it is not JSON' : toCarpinError(error).message
    throw new CarpinError('invalid_block', `Block ${cid} is not valid ${codec}: ${reason}`, { cause: error })
  }
}
