import * as dagPb from '@ipld/dag-pb'
import { varint } from 'multiformats'
import { CID } from 'multiformats/cid'
import { parseCid } from '../../util/cid.ts'
import { CarpinError, toCarpinError } from '../../util/errors.ts'
import { cborField, cborString, scanCbor } from './cbor.ts'

export const codecs = {
  raw: 0x55,
  dagPb: 0x70,
  dagCbor: 0x71,
  dagJose: 0x85,
  dagJson: 0x0129,
  json: 0x0200,
  cbor: 0x51,
} as const

export interface Link {
  cid: CID
  /** dag-pb only. Empty or absent for a file's chunks; in a sharded folder it starts with the slot's hex digits. */
  name?: string | undefined
}

/** Twice what fits in the largest block that the IPFS network carries. */
const maxLinks = 100_000

function checkLinkCount(count: number): void {
  if (count > maxLinks) throw new CarpinError('limit_exceeded', `has more than ${maxLinks} links`)
}

function cborLinks(bytes: Uint8Array): Link[] {
  const links: Link[] = []
  const end = scanCbor(bytes, 0, (cid) => checkLinkCount(links.push({ cid })))
  if (end !== bytes.length) throw new Error('its length is not that of its value')
  return links
}

/** What a dag-jose block signs, where that is a CID. Kubo calls it `link`. */
export function signedLink(block: Uint8Array): CID | undefined {
  const payload = cborField(block, 'payload')
  const bytes = payload && cborString(payload)
  try {
    return bytes && CID.decode(bytes)
  } catch {
    return undefined
  }
}

function joseLinks(block: Uint8Array): Link[] {
  const links = cborLinks(block)
  const cid = signedLink(block)
  return cid ? [{ cid }, ...links] : links
}

function endOfString(text: string, start: number): number {
  let at = start + 1
  while (text[at] !== '"') at += text[at] === '\\' ? 2 : 1
  return at + 1
}

/** Scans instead of decoding, to keep the stored order of keys such as "10". */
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
  [codecs.dagJose, ['dag-jose', joseLinks]],
  [codecs.dagJson, ['dag-json', jsonLinks]],
])

/** True for the codecs that cannot hold a link. */
export function isLeafCodec(code: number): boolean {
  return code === codecs.raw || code === codecs.json || code === codecs.cbor
}

/** How many links a block decodes to. One that does not decode has none. */
export function countLinks(cid: CID, bytes: Uint8Array): number {
  try {
    const count = cid.code === codecs.dagPb ? countPbLinks(bytes) : linksOf(cid, bytes).length
    return count > maxLinks ? 0 : count
  } catch {
    return 0
  }
}

/** A block's links in their stored order, read by the codec of `cid`: pass the CID that linked to the block. */
export function linksOf(cid: CID, bytes: Uint8Array): Link[] {
  if (isLeafCodec(cid.code)) return []
  const [codec, read] = readers.get(cid.code) ?? []
  if (!read) {
    throw new CarpinError('unsupported', `Block ${cid} has codec 0x${cid.code.toString(16)}, whose links are unknown`, {
      hint: 'raw, dag-pb, dag-cbor, dag-json, dag-jose, cbor and json are supported.',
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
